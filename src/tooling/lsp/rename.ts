/** A rename is tried on a copy of the project first, and refused if any name would then mean something else. */
import type { Position, Range, TextEdit } from "vscode-languageserver";
import { conflictsAmong } from "../../language/merge.js";
import { quote } from "../../language/problem.js";
import { defaultHandle } from "../../language/syntax/keywords.js";
import { isWord } from "../../language/syntax/lexer.js";
import { walk } from "../../language/tree.js";
import { entryOf } from "../../support/collections.js";
import { breakageOf, mentions } from "./broken.js";
import { BridgeFile, rangeOf, type Edit } from "./file.js";
import type { Project } from "./project.js";
import { declaredBy, declaresHandle, nameDeclaredBy, usesOf, type Declared, type SymbolUse } from "./symbols.js";
import { wordAt, wordsOf, type NamedWord } from "./words.js";

export function renamableAt(
  project: Project,
  file: BridgeFile,
  position: Position,
): { range: Range; placeholder: string } | undefined {
  const found = renamable(project, file, position);
  return found && { range: rangeOf(found.word.loc), placeholder: found.name };
}

export function renameAt(
  project: Project,
  file: BridgeFile,
  position: Position,
  newName: string,
): { changes: Record<string, TextEdit[]> } | { refusal: string } {
  const found = renamable(project, file, position);
  if (!found)
    return { refusal: "Only a handle, an alias, an element, a tool block, a define or a const can be renamed." };
  const { declared, name } = found;
  const mayHaveDots = !declared.declaration && declared.block.kind === "tool";
  if (!(mayHaveDots ? newName.split(".") : [newName]).every(isWord)) {
    return {
      refusal: `${quote(newName)} is not a name. A name starts with a letter, and has letters, digits, "_" and "-".`,
    };
  }
  const hidden = hiddenUse(project, declared, name);
  if (hidden) return { refusal: hidden };

  const edits = new Map<BridgeFile, Edit[]>();
  for (const use of newName === name ? [] : usesOf(project, declared)) {
    entryOf(edits, use.file, () => []).push(...editsAt(project, use, declared, newName));
  }
  const after = project.with(...[...edits].map(([each, list]) => new BridgeFile(each.uri, applied(each.text, list))));
  if (meaningOf(after) !== meaningOf(project)) {
    return {
      refusal: `${quote(newName)} is a keyword or is in use, so the wiring would mean something else. Choose another name.`,
    };
  }
  const changes = Object.fromEntries([...edits].map(([each, list]) => [each.uri, each.textEditsOf(list)]));
  const tie = mayHaveDots && edits.size > 0 ? project.inputs.apis?.get(name)?.placeOfTie() : undefined;
  if (tie) changes[tie.uri] = [{ range: tie.range, newText: JSON.stringify(newName) }];
  return { changes };
}

function renamable(
  project: Project,
  file: BridgeFile,
  position: Position,
): { word: NamedWord; declared: Declared; name: string } | undefined {
  const word = wordAt(file, file.offsetAt(position));
  const declared = word && declaredBy(project, word);
  if (!declared) return undefined;
  const { block, declaration } = declared;
  if (!declaration) return { word, declared, name: block.name };
  return declaration.kind === "with" && declaration.implied
    ? undefined
    : { word, declared, name: nameDeclaredBy(declaration) };
}

/** Why there may be a use that can't be found. */
function hiddenUse(project: Project, { block, declaration }: Declared, name: string): string | undefined {
  for (const file of declaration ? [project.fileOf(block)] : project.files) {
    const { blocks, text } = breakageOf(file);
    if (declaration ? blocks.has(block) : mentions(text, name)) {
      return `A block in ${file.name} that has ${quote(name)} in it has a syntax error. Correct that first.`;
    }
    if (file.isClassic && mentions(file.text, name)) {
      return `${file.name} is in the classic dialect, and has ${quote(name)} in it. Run "bridgewire migrate" on it first.`;
    }
  }
  return undefined;
}

/** In `with api`, one word names both a tool and a handle. Renaming either gives the line an `as`. */
function editsAt(project: Project, { file, word }: SymbolUse, { declaration }: Declared, newName: string): Edit[] {
  const span = file.spanOf(word.loc);
  if (word.role !== "tool" || !declaresHandle(project, word)) {
    return [{ ...span, text: word.role === "constant" ? JSON.stringify(newName) : newName }];
  }
  const { handle, tag } = word.line!;
  const end = tag === undefined ? span.end : file.text.indexOf(`@${tag}`, span.end) + tag.length + 1;
  if (declaration) return [{ start: end, end, text: ` as ${newName}` }];
  if (defaultHandle(newName) === handle) return [{ ...span, text: newName }];
  return [{ start: span.start, end, text: `${newName}${file.text.slice(span.end, end)} as ${handle}` }];
}

function applied(text: string, edits: Edit[]): string {
  return edits.reduceRight((result, edit) => result.slice(0, edit.start) + edit.text + result.slice(edit.end), text);
}

/** All that a rename must leave as it is: the faults, the shape of each block, and what each of its words refers to. */
function meaningOf(project: Project): string {
  const { files, library, tools } = project;
  const facts: unknown[] = [conflictsAmong(files.map(({ tree }) => tree.document)).length];
  for (const file of files) {
    facts.push(file.tree.diagnostics.length);
    for (const block of file.blocks) {
      facts.push(project.isInForce(block), block.kind === "tool" && library.chainOf(block, tools.has).name);
      walk("body" in block ? block.body : [], (node) => {
        const named = node.kind === "with" && project.blockNamedBy(node, block);
        if (node.kind !== "with" || !node.implied) facts.push(node.kind, named && library.positions.get(named));
      });
      for (const word of wordsOf(file, block)) {
        if (word.role !== "name" && word.role !== "step") continue;
        const declared = declaredBy(project, word);
        facts.push(declared && [library.positions.get(declared.block), declared.declaration?.id]);
      }
    }
  }
  return JSON.stringify(facts);
}
