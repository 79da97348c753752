import { entryOf } from "../support/collections.js";
import type { BridgeDocument, DocumentLike, Instruction, Origin } from "./ast.js";
import { asDocument, nameOf, versionParts } from "./document.js";

/** Joins documents into one, in which the blocks of each may use those of the others. */
export function mergeBridgeDocuments(...given: DocumentLike[]): BridgeDocument {
  const documents = given.map(asDocument);
  if (documents.length <= 1) return documents[0] ?? { instructions: [] };

  const version = highestVersion(documents.flatMap((document) => document.version ?? []));
  const [conflict] = conflictsAmong(documents);
  if (conflict) throw new Error(`Merge conflict: duplicate ${conflict.name} across bridge documents.`);
  return {
    version,
    instructions: documents.flatMap((document) => document.instructions),
    origins: documents.flatMap(originsOf),
  };
}

function highestVersion(versions: string[]): string | undefined {
  let highest = versions[0];
  for (const version of versions) {
    const [major, minor, patch] = versionParts(version);
    const [highestMajor, highestMinor, highestPatch] = versionParts(highest!);
    if (major !== highestMajor) {
      throw new Error(`Cannot merge bridge documents with different major versions: ${highest!} vs ${version}.`);
    }
    if ((minor - highestMinor || patch - highestPatch) > 0) highest = version;
  }
  return highest;
}

/** A block whose name an earlier document holds too. A repeat inside one file is legal there, and is no conflict. */
export interface Conflict {
  document: BridgeDocument;
  block: Instruction;
  /** Such as `tool 'api'`. */
  name: string;
  first: { document: BridgeDocument; block: Instruction };
}

export function conflictsAmong(documents: readonly BridgeDocument[]): Conflict[] {
  const owners = new Map<string, Conflict["first"] & { position: number }>();
  return documents.flatMap((document, position) =>
    document.instructions.flatMap((block) => {
      // The renames of one type add up. Those that disagree are refused where they meet a schema.
      if (block.kind === "rename") return [];
      const name = `${block.kind} '${nameOf(block)}'`;
      const first = entryOf(owners, name, () => ({ document, block, position }));
      return first.position === position ? [] : { document, block, name, first };
    }),
  );
}

/** `firstFile` is what to call the file of the first block. */
export function describeConflict({ name, first }: Conflict, firstFile: string): string {
  return `Merge conflict: duplicate ${name}. It is also on line ${first.block.loc.startLine} of ${firstFile}.`;
}

function originsOf({ origins, source, filename, instructions }: BridgeDocument): Origin[] {
  return origins ?? [{ source, filename, instructionCount: instructions.length }];
}
