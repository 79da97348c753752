/** What needs only the text of a file: its symbols, and its formatting. */
import type { DocumentSymbol, SymbolInformation, SymbolKind, TextEdit } from "vscode-languageserver";
import type * as ast from "../../language/ast.js";
import { nameOf } from "../../language/document.js";
import { prettyPrintToSource, type BridgeFormattingOptions } from "../../language/printing/format.js";
import { rangeOf, type BridgeFile } from "./file.js";
import { nameDeclaredBy } from "./symbols.js";

const KINDS: Record<ast.Instruction["kind"], SymbolKind> = { bridge: 6, tool: 5, define: 12, const: 14, rename: 26 };
const VARIABLE = 13;

/** The blocks, each with its handles and aliases. Editors refuse a symbol with no name, as an unfinished one has. */
export function outlineOf(file: BridgeFile): DocumentSymbol[] {
  const { spans } = file.tree;
  const symbolOf = (name: string, kind: SymbolKind, node: ast.Instruction | ast.With | ast.Alias): DocumentSymbol[] => {
    const own = spans.get(node);
    const selected =
      own?.handle ?? own?.name ?? (node.kind === "bridge" && node.field !== "" ? own?.field : undefined) ?? node.loc;
    return name === ""
      ? []
      : [
          {
            name,
            detail: node.kind,
            kind,
            range: rangeOf(node.loc),
            selectionRange: rangeOf(file.covers(node.loc, file.source.endOf(selected)) ? selected : node.loc),
          },
        ];
  };
  return file.blocks.flatMap((block) => {
    const statements = "body" in block && !("shorthand" in block) ? block.body : [];
    const children = statements.flatMap((line) =>
      (line.kind === "with" || line.kind === "alias") && spans.has(line)
        ? symbolOf(nameDeclaredBy(line), VARIABLE, line)
        : [],
    );
    return symbolOf(nameOf(block), KINDS[block.kind], block).map((symbol) => ({ ...symbol, children }));
  });
}

export function blocksMatching(files: Iterable<BridgeFile>, query: string): SymbolInformation[] {
  return [...files].flatMap((file) =>
    outlineOf(file)
      .filter(({ name }) => name.toLowerCase().includes(query.toLowerCase()))
      .map(({ name, kind, range }) => ({ name, kind, location: { uri: file.uri, range } })),
  );
}

/** A file with a grammar error is left as it is, which its diagnostics explain. */
export function formattingOf(file: BridgeFile, { tabSize, insertSpaces }: BridgeFormattingOptions): TextEdit[] {
  let text: string;
  try {
    text = prettyPrintToSource(file.text, { tabSize, insertSpaces }).replace(/\r?\n/g, file.lineEnd);
  } catch (error) {
    if (error instanceof SyntaxError) return [];
    throw error;
  }
  const start = file.offsetAt({ line: 0, character: 0 });
  return text === file.text.slice(start) ? [] : file.textEditsOf([{ start: 0, end: file.text.length, text }]);
}
