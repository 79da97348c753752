import type { BridgeDocument, DocumentLike, Instruction, Origin } from "./ast.js";

export const FORMAT = 1;

export function asDocument(document: DocumentLike): BridgeDocument {
  if (Array.isArray((document as Partial<BridgeDocument> | undefined)?.instructions)) return document as BridgeDocument;
  if (Array.isArray(document)) return { instructions: document as Instruction[] };
  const given = typeof document === "string" ? "text; pass it through parseBridge first" : typeof document;
  throw new TypeError(`Expected a bridge document, but got ${given}.`);
}

/** Refuses blocks that a later release stored, or that another parser made. */
export function checkFormat(instructions: readonly Instruction[]): void {
  for (const { format } of instructions as readonly { format?: unknown }[]) {
    if (format === 1 || format === 2) continue;
    const found = typeof format === "number" ? `format ${format}` : "no format number";
    throw new Error(
      `This document has ${found}, and this release of bridgewire reads format 1 and format 2. Parse its text again.`,
    );
  }
}

/** The name that a block is known by. A bridge's is `Type.field`, and a rename's is the list of its types. */
export function nameOf(instruction: Instruction): string {
  if (instruction.kind === "rename") return instruction.types.map(({ name }) => name).join(", ");
  return instruction.kind === "bridge" ? `${instruction.type}.${instruction.field}` : instruction.name;
}

/** The text and file name of the instruction at `index`, also in a merged document. */
export function originOf(document: BridgeDocument, index: number): Pick<Origin, "source" | "filename"> {
  if (document.source !== undefined || document.filename !== undefined) return document;
  let end = 0;
  return document.origins?.find((origin) => index < (end += origin.instructionCount)) ?? document;
}

/** The number in a document's `version` header, as text. */
export function getBridgeVersion(document: DocumentLike): string | undefined {
  return asDocument(document).version;
}

/** `"1.12"` is `[1, 12, 0]`. A part that is missing or not a number, such as the `x` of `1.x`, is 0. */
export function versionParts(version: string): [major: number, minor: number, patch: number] {
  const [major = 0, minor = 0, patch = 0] = version.split(".").map((part) => Number.parseInt(part, 10) || 0);
  return [major, minor, patch];
}
