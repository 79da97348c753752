/** An OpenAPI document from disk, with the files that its `$ref`s name. */
import { statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { isAlias, isCollection, isNode, isPair, parseDocument } from "yaml";
import { Source } from "../../language/source.js";
import type { Api } from "../../openapi/model.js";
import { BrokenReference, OpenApiError } from "../../openapi/node.js";
import { readOpenApi } from "../../openapi/read.js";
import { faultAt, Faults } from "../faults.js";
import { identityOf, inspecting } from "../files/find.js";
import { readTextFile } from "../files/text-file.js";
import { CommandFailure, Misuse } from "../status.js";

const MAX_MEGABYTES = 64;
/** The most values that a YAML file's aliases may add to it. */
const MAX_ALIASED = 2_000_000;

/** Schemas are read lazily, so do what looks into them within `readingOpenApi`. `onFile` is told of each other file. */
export function loadOpenApi(path: string, onFile?: (path: string) => void): Api {
  if (/^https?:\/\//i.test(path)) throw new Misuse(`Nothing is fetched. Download ${path}, and name the file.`);
  const document = parseFile(path);
  const folder = identityOf(dirname(path));
  const loadFile = (name: string): unknown => {
    const file = join(dirname(path), name);
    const isOutside = (to: string): boolean => to.split(sep)[0] === ".." || isAbsolute(to);
    const refusal = new BrokenReference(`its $ref names ${name}, which is outside the document's folder`);
    if (isOutside(relative(dirname(path), file))) throw refusal;
    onFile?.(file);
    if (!isFile(file)) throw new BrokenReference(`its $ref names ${name}, and there is no such file`);
    // A symbolic link may lead out of the folder too.
    if (isOutside(relative(folder, identityOf(file)))) throw refusal;
    return identityOf(file) === identityOf(path) ? document : parseFile(file);
  };
  return readingOpenApi(path, () => readOpenApi(document, loadFile));
}

/** Puts the file's name before what is wrong with the document. */
export function readingOpenApi<Result>(path: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof OpenApiError ? new CommandFailure(`${path}: ${error.message}`) : error;
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function parseFile(path: string): unknown {
  if (inspecting(path, () => statSync(path).size) > MAX_MEGABYTES * 1024 * 1024) {
    throw new CommandFailure(`${path} is larger than the limit of ${MAX_MEGABYTES} MB.`);
  }
  const { verbatim: text } = readTextFile(path);
  const refuse = (message: string, offset: number): never => {
    throw new Faults([faultAt("syntax-error", message, { path, text }, new Source(text).locate(offset, offset + 1))]);
  };
  try {
    return JSON.parse(text);
  } catch {
    // YAML takes JSON too, forgives a trailing comma in it, and says where any other mistake is.
  }
  // Looking for a repeated key takes time by the square of a mapping's size.
  const document = parseDocument(text, { merge: true, uniqueKeys: false, prettyErrors: false, logLevel: "error" });
  const [error] = document.errors;
  if (error?.code === "RESOURCE_EXHAUSTION") refuse("The file is nested too deeply.", error.pos[0]);
  if (error?.code === "MULTIPLE_DOCS") refuse("The file holds more than one YAML document.", error.pos[0]);
  if (error) refuse(`${error.message}.`, error.pos[0]);
  refuseWildAliases(document.contents, refuse);
  // The library's own limit counts uses of an anchor, and so refuses a document that shares one reply a hundred times.
  return document.toJS({ maxAliasCount: -1 });
}

function refuseWildAliases(root: unknown, refuse: (message: string, offset: number) => never): void {
  /** The size of each anchor's value. It is `undefined` while that value is being read. */
  const sizes = new Map<string, number | undefined>();
  let added = 0;
  const sizeOf = (node: unknown): number => {
    if (isPair(node)) return sizeOf(node.key) + sizeOf(node.value);
    if (isAlias(node)) {
      const [size, offset] = [sizes.get(node.source), node.range![0]];
      if (!sizes.has(node.source)) refuse(`The alias *${node.source} has no anchor above it.`, offset);
      if (size === undefined) refuse(`The alias *${node.source} is inside its own anchor, so it never ends.`, offset);
      if ((added += size) > MAX_ALIASED) refuse(`The aliases expand to more than ${MAX_ALIASED} values.`, offset);
      return size;
    }
    const anchor = isNode(node) ? node.anchor : undefined;
    if (anchor !== undefined) sizes.set(anchor, undefined);
    const size = isCollection(node)
      ? (node.items as unknown[]).reduce<number>((sum, item) => sum + sizeOf(item), 1)
      : 1;
    if (anchor !== undefined) sizes.set(anchor, size);
    return size;
  };
  sizeOf(root);
}
