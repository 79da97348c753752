/** The words of a block, each with the part that it plays. Every feature that starts from a cursor starts here. */
import type * as ast from "../../language/ast.js";
import { walk, type Node } from "../../language/tree.js";
import type { BridgeFile } from "./file.js";
import { nameIn } from "./project.js";

export type NamedWord = { text: string; loc: ast.SourceLocation; block: ast.Instruction } & Role;

type Role =
  /** The name of a tool block, a define or a const, where it is declared. */
  | { role: "block" }
  /** In the head of a bridge, or in a `rename`. */
  | { role: "type" }
  | { role: "field"; types: string[] }
  /** After `with` or `from`, or before the bracket of a call. */
  | { role: "tool"; line: ast.With | undefined }
  /** A handle after `as`, an alias, an element or an index, where it is declared. */
  | { role: "declaration"; declaration: ast.Declaration }
  | { role: "name"; name: ast.Name; node: Node }
  /** A key that is read, and one that is written. `index` is its place among the steps or in the path. */
  | { role: "step"; access: ast.Access; index: number }
  | { role: "key"; node: ast.Wire | ast.ScopeBlock | ast.Pipe; index: number }
  | { role: "constant"; node: ast.Literal | ast.Template };

/** The innermost word at the cursor. */
export function wordAt(file: BridgeFile, offset: number): NamedWord | undefined {
  const block = file.blocks.findLast(({ loc }) => file.covers(loc, offset));
  return block && wordsOf(file, block).findLast(({ loc }) => file.covers(loc, offset));
}

/** A word comes before those inside it, as a template does before the names in its placeholders. */
export function wordsOf(file: BridgeFile, block: ast.Instruction): NamedWord[] {
  if (file.isClassic) return [];
  const { spans } = file.tree;
  const words: NamedWord[] = [];
  const add = (text: string, loc: ast.SourceLocation | undefined, role: Role): void => {
    if (loc && text !== "") words.push({ text, loc, block, ...role });
  };

  const head = spans.get(block) ?? {};
  if (block.kind === "rename") {
    const types = block.types.map(({ name }) => name);
    for (const { name, loc } of block.types) add(name, loc, { role: "type" });
    for (const { member, loc } of block.pairs) {
      add(
        member,
        { ...loc, endLine: loc.startLine, endColumn: loc.startColumn + member.length - 1 },
        { role: "field", types },
      );
    }
  } else if (block.kind === "bridge") {
    add(block.type, head.type, { role: "type" });
    add(block.field, head.field, { role: "field", types: [block.type] });
  } else add(block.name, head.name, { role: "block" });
  if (block.kind === "tool") add(block.from, head.from, { role: "tool", line: undefined });
  if (!("body" in block)) return words;

  // Of the statements that `bridge T.f with x` stands for, only the first is in the text.
  walk("shorthand" in block ? block.body.slice(0, 1) : block.body, (node) => {
    const own = spans.get(node) ?? {};
    const name = nameIn(node);
    // The `output` of a one-line block has the place of the arrow.
    if (name && file.textAt(name.loc) === name.text) add(name.text, name.loc, { role: "name", name, node });
    if (node.kind === "with") add(node.name, own.name, { role: "tool", line: node });
    if (node.kind === "with") add(node.handle, own.handle, { role: "declaration", declaration: node });
    if (node.kind === "alias" || node.kind === "index")
      add(node.name, own.name, { role: "declaration", declaration: node });
    if (node.kind === "mapping") add(node.iterator, own.iterator, { role: "declaration", declaration: node });
    if (node.kind === "literal" || node.kind === "template")
      add(file.textAt(node.loc), node.loc, { role: "constant", node });
    if ("steps" in node)
      node.steps.forEach(({ key }, index) => add(key, own.keys?.[index], { role: "step", access: node, index }));
    if (node.kind === "pipe")
      node.path.forEach((key, index) => add(key, own.keys?.[index], { role: "key", node, index }));
    if (node.kind === "wire" || node.kind === "scope") {
      const { keys } = spans.get(node.target) ?? {};
      node.target.path.forEach((key, index) => add(String(key), keys?.[index], { role: "key", node, index }));
    }
  });
  return words;
}
