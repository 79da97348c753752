/** From a JSON pointer to its place in a JSON or YAML file. */
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Location } from "vscode-languageserver";
import { isAlias, isMap, isNode, isScalar, isSeq, parseDocument, type Document } from "yaml";
import { Source } from "../../language/source.js";
import { entryOf } from "../../support/collections.js";
import { rangeOf } from "../../tooling/lsp/file.js";
import { readTextFile } from "../files/text-file.js";

/** A pointer may start with the path of another file, as `pet.yaml#/name` does. Each is parsed when first asked for. */
export function locatorFor(mainPath: string): (pointer: string) => Location | undefined {
  const parsed = new Map<string, { source: Source; document: Document } | undefined>();
  return (pointer) => {
    const [, file, fragment = ""] = /^(.*?)#(\/.*)?$/s.exec(pointer) ?? [];
    const steps = fragment.split("/").slice(1);
    const path = file ? join(dirname(mainPath), file) : mainPath;
    const found = entryOf(parsed, path, () => parse(path));
    if (!found) return undefined;
    const keys = steps.map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
    return { uri: pathToFileURL(path).href, range: rangeOf(found.source.locate(...spanOf(keys, found.document))) };
  };
}

function parse(path: string): { source: Source; document: Document } | undefined {
  try {
    const { verbatim } = readTextFile(path);
    return {
      source: new Source(verbatim),
      document: parseDocument(verbatim, { uniqueKeys: false, prettyErrors: false }),
    };
  } catch {
    // The file has gone since it was loaded, which the next look at the disk will report.
    return undefined;
  }
}

/** That of the last key, or of the start of a list's item. A key that a `<<` merges in gives that of its holder. */
function spanOf(keys: string[], document: Document): [start: number, end: number] {
  let span: [number, number] = [0, 1];
  let node: unknown = document.contents;
  for (const key of keys) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node)
      ? node.items.findLast((item) => isScalar(item.key) && String(item.key.value) === key)
      : undefined;
    node = isSeq(node) ? node.items[Number(key)] : pair?.value;
    const marked = pair?.key ?? (isMap(node) ? node.items[0]?.key : node);
    if (isNode(marked) && marked.range) span = [marked.range[0], marked.range[1]];
  }
  return span;
}
