import type { CompletionItem, Position } from "vscode-languageserver";
import { BridgeFile } from "./file.js";
import type { Project } from "./project.js";
import { wordAt } from "./words.js";

const MARK = "_cursor_";

export function completionsAt(project: Project, file: BridgeFile, position: Position): CompletionItem[] {
  const offset = file.offsetAt(position);
  let names: string[] = [];
  const text = file.text.slice(0, offset) + MARK + file.text.slice(offset);
  const marked = BridgeFile.unfinished(file.uri, text, (name, inSight) => {
    if (name.text.includes(MARK)) names = [...inSight().keys()];
  });
  const word = wordAt(marked, offset + 1);
  if (word?.role === "tool") names = [...project.library.tools.keys(), ...project.tools.names()];
  if (word?.role === "step" && word.access.kind === "reference" && word.access.name.text === "input") {
    const field = word.block.kind === "bridge" ? project.schema?.fieldOf(word.block) : undefined;
    names = word.index === 0 ? (field?.args.map(({ name }) => name) ?? []) : [];
  }
  return names.map((label) => ({ label }));
}
