import type { Location, Position } from "vscode-languageserver";
import { blockMember } from "./descriptions.js";
import type { BridgeFile } from "./file.js";
import type { Project } from "./project.js";
import type { KnownMember } from "./shape.js";
import { declaredBy, declares, usesOf } from "./symbols.js";
import { Values } from "./values.js";
import { wordAt, wordsOf } from "./words.js";

export function definitionsAt(project: Project, file: BridgeFile, position: Position): Location[] {
  const word = wordAt(file, file.offsetAt(position));
  if (!word) return [];
  const declared = declaredBy(project, word);
  if (!declared) return placesOf(new Values(project, [word.block]).meaningsOf(word));
  if (!declared.declaration) return placesOf([blockMember(project, declared.block)]);
  const uses = usesOf(project, declared).filter((use) => declares(use.word, declared));
  return uses.map((use) => use.file.placeOf(use.word.loc));
}

export function referencesAt(
  project: Project,
  file: BridgeFile,
  position: Position,
  withDeclaration: boolean,
): Location[] {
  const word = wordAt(file, file.offsetAt(position));
  if (!word) return [];
  const declared = declaredBy(project, word);
  if (declared) {
    const uses = usesOf(project, declared).filter((use) => withDeclaration || !declares(use.word, declared));
    return uses.map((use) => use.file.placeOf(use.word.loc));
  }
  const everyWord = project.files.flatMap((each) => each.blocks.flatMap((block) => wordsOf(each, block)));
  const placeOf = ({ block, loc }: typeof word): Location => project.fileOf(block).placeOf(loc);
  if (word.role === "tool")
    return everyWord.filter(({ role, text }) => role === "tool" && text === word.text).map(placeOf);

  // What is left is declared in the schema or in an API's document. A `rename` may give one field two spellings.
  const meanings = new Values(project, [word.block]).meaningsOf(word).filter(({ identity }) => identity !== undefined);
  if (meanings.length === 0) return [];
  const identities = new Set(meanings.map(({ identity }) => identity));
  const candidates = everyWord.filter(
    (each) => project.isInForce(each.block) && (each.role === "type") === (word.role === "type"),
  );
  const values = new Values(project, [...new Set(candidates.map(({ block }) => block))]);
  const uses = candidates.filter((each) => values.meaningsOf(each).some(({ identity }) => identities.has(identity)));
  return [...(withDeclaration ? placesOf(meanings) : []), ...uses.map(placeOf)];
}

function placesOf(members: KnownMember[]): Location[] {
  const places = members.flatMap((member) => member.place?.() ?? []);
  return [...new Map(places.map((place) => [JSON.stringify(place), place])).values()];
}
