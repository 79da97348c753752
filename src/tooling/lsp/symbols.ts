/** The things that a project's own text declares, and the words that mean each of them. */
import type * as ast from "../../language/ast.js";
import { UNBOUND } from "../../language/syntax/cursor.js";
import { declarationsOf, walk } from "../../language/tree.js";
import { handleInChain } from "../../plan/expressions/tool-blocks.js";
import { entryOf } from "../../support/collections.js";
import type { BridgeFile } from "./file.js";
import { UNKNOWN_TOOL, type Project } from "./project.js";
import { wordsOf, type NamedWord } from "./words.js";

export type NamedBlock = ast.ToolBlock | ast.Define | ast.Const;

/** `block` holds a handle, an alias, an element or an index. Otherwise it is the thing itself. */
export type Declared =
  { block: ast.Body; declaration: ast.Declaration } | { block: NamedBlock; declaration?: undefined };

export interface SymbolUse {
  file: BridgeFile;
  word: NamedWord;
}

const declarationsIn = new WeakMap<ast.Body, Map<number, ast.Declaration>>();

export function declaredBy(project: Project, word: NamedWord): Declared | undefined {
  const block = word.block as ast.Body;
  switch (word.role) {
    case "block":
      return { block: word.block as NamedBlock };
    case "declaration":
      return { block, declaration: word.declaration };
    case "name":
      return declarationOf(project, word.name, block);
    case "tool": {
      const named = word.line ? project.blockNamedBy(word.line, block) : project.ancestryOf(block as ast.ToolBlock)[1];
      if (named) return { block: named };
      return word.line && declaresHandle(project, word) ? { block, declaration: word.line } : undefined;
    }
    case "step":
      return word.index === 0 && word.access.kind === "reference"
        ? constAt(project, word.access, word.text, block)
        : undefined;
    case "constant": {
      const { node } = word;
      let found: Declared | undefined;
      // The const that `const["rates"]` reads is known too.
      walk(node.kind === "literal" ? block.body : [], (lookup) => {
        if (lookup.kind !== "lookup" || lookup.key.first !== node || lookup.base.kind !== "reference") return;
        if (lookup.base.steps.length === 0)
          found = constAt(project, lookup.base, String(JSON.parse((node as ast.Literal).json)), block);
      });
      return found;
    }
    case "type":
    case "field":
    case "key":
      return undefined;
  }
}

export function nameDeclaredBy(declaration: ast.Declaration): string {
  if (declaration.kind === "with") return declaration.handle;
  return declaration.kind === "mapping" ? declaration.iterator : declaration.name;
}

/** Whether the word is the `api` of a `with api` that has no `as`, and so names the handle too. */
export function declaresHandle(project: Project, word: NamedWord): boolean {
  if (word.role !== "tool" || !word.line || "shorthand" in word.block) return false;
  // The `with` line that a call stands for starts where its name does.
  const { line, loc } = word;
  const isCallee = line.loc.startLine === loc.startLine && line.loc.startColumn === loc.startColumn;
  return !isCallee && !project.fileOf(word.block).tree.spans.get(line)?.handle;
}

/** Whether the word is where the thing is declared. */
export function declares(word: NamedWord, { block, declaration }: Declared): boolean {
  if (!declaration) return word.role === "block" && word.block === block;
  return word.role === "declaration" || word.role === "tool";
}

/** In written order, with the declaration among them. */
export function usesOf(project: Project, { block, declaration }: Declared): SymbolUse[] {
  // An `on error` may read the handle of a tool block that its own extends.
  const isLocal = declaration && block.kind !== "tool";
  const files = isLocal ? [project.fileOf(block)] : project.files;
  const isUse = (word: NamedWord): boolean => {
    if (declaration && word.role === "tool") return word.line === declaration && declaresHandle(project, word);
    if (word.role === "constant" && (declaration || !word.text.includes(block.name))) return false;
    const found = declaredBy(project, word);
    return found?.block === block && found.declaration === declaration;
  };
  return files.flatMap((file) =>
    (isLocal ? [block] : file.blocks)
      .flatMap((each) => wordsOf(file, each).filter(isUse))
      .map((word) => ({ file, word }))
      .sort((a, b) => file.source.startOf(a.word.loc) - file.source.startOf(b.word.loc)),
  );
}

function declarationOf(project: Project, name: ast.Name, block: ast.Body): Declared | undefined {
  if (name.binding !== UNBOUND) {
    const declaration = entryOf(declarationsIn, block, () => declarationsOf(block)).get(name.binding);
    return !declaration || (declaration.kind === "with" && declaration.name === UNKNOWN_TOOL)
      ? undefined
      : { block, declaration };
  }
  const isInOnError = block.body.some(
    (line) => line.kind === "onError" && line.value.kind === "reference" && line.value.name === name,
  );
  const found = isInOnError && block.kind === "tool" && handleInChain(name.text, project.ancestryOf(block));
  return found ? { block: found.owner, declaration: found.line } : undefined;
}

function constAt(project: Project, { name }: ast.Reference, key: string, within: ast.Body): Declared | undefined {
  const line = declarationOf(project, name, within)?.declaration;
  const block = line?.kind === "with" && line.source === "const" && project.library.consts.get(key);
  return block ? { block } : undefined;
}
