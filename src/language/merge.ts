import type { BridgeDocument, DocumentLike, Origin } from "./ast.js";
import { asDocument, nameOf, versionParts } from "./document.js";

/** Joins documents into one, in which the blocks of each may use those of the others. */
export function mergeBridgeDocuments(...given: DocumentLike[]): BridgeDocument {
  const documents = given.map(asDocument);
  if (documents.length <= 1) return documents[0] ?? { instructions: [] };

  const version = highestVersion(documents.flatMap((document) => document.version ?? []));
  refuseDuplicates(documents);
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

function refuseDuplicates(documents: BridgeDocument[]): void {
  // A repeat inside one file is legal there, so only a name that an earlier document holds is a conflict.
  const owners = new Map<string, number>();
  documents.forEach((document, position) => {
    for (const instruction of document.instructions) {
      // The renames of one type add up. Those that disagree are refused where they meet a schema.
      if (instruction.kind === "rename") continue;
      const block = `${instruction.kind} '${nameOf(instruction)}'`;
      if ((owners.get(block) ?? position) !== position) {
        throw new Error(`Merge conflict: duplicate ${block} across bridge documents.`);
      }
      owners.set(block, position);
    }
  });
}

function originsOf({ origins, source, filename, instructions }: BridgeDocument): Origin[] {
  return origins ?? [{ source, filename, instructionCount: instructions.length }];
}
