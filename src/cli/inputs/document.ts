import { existsSync } from "node:fs";
import type { BridgeDocument } from "../../language/ast.js";
import { isClassic } from "../../language/classic/index.js";
import { parseBridgeDiagnostics } from "../../language/diagnostics.js";
import { nameOf } from "../../language/document.js";
import { MAX_PROBLEMS } from "../../language/limits.js";
import { conflictsAmong, describeConflict, mergeBridgeDocuments } from "../../language/merge.js";
import { Source } from "../../language/source.js";
import { didYouMean } from "../../support/did-you-mean.js";
import { faultAt, Faults, readEach, type Fault, type NamedText } from "../faults.js";
import { findFiles } from "../files/find.js";
import { readTextFile } from "../files/text-file.js";
import { Misuse } from "../status.js";
import { curlyOpenings, curlyQuoteHint } from "./typography.js";

export function findBridgeFiles(paths: readonly string[]): string[] {
  return findFiles(paths, [".bridge"]);
}

/** The files that `paths` name, merged. Throws the faults of all of them. */
export function loadDocument(paths: readonly string[]): BridgeDocument {
  const documents = readEach(findBridgeFiles(paths), (path) => parseBridgeFile(readTextFile(path)));
  try {
    return mergeBridgeDocuments(...documents);
  } catch (error) {
    const conflicts = locateConflicts(documents);
    throw conflicts.length > 0 ? new Faults(conflicts) : error;
  }
}

export function parseBridgeFile(file: NamedText): BridgeDocument {
  const { document, diagnostics } = parseBridgeDiagnostics(file.text, { filename: file.path });
  const faults = diagnostics
    .filter(({ severity }) => severity === "error")
    .map(({ message, range: { start, end } }) =>
      faultAt("syntax-error", message, file, {
        startLine: start.line + 1,
        startColumn: start.character + 1,
        endLine: end.line + 1,
        endColumn: Math.max(end.character, end.line === start.line ? start.character + 1 : 1),
      }),
    );
  if (faults.length === 0 && isClassic(file.text)) faults.push(...curlyValuesOf(file));
  if (faults.length > 0) throw new Faults(faults);
  return document;
}

/** The classic dialect takes `“abc”` for a bare word, quotes and all, which its author can hardly have meant. */
function curlyValuesOf(file: NamedText): Fault[] {
  const source = new Source(file.text);
  return curlyOpenings(file.text)
    .slice(0, MAX_PROBLEMS)
    .map((at) => faultAt("syntax-error", curlyQuoteHint(file.text[at]!), file, source.locate(at, at + 1)));
}

/** The merge names only the first block that two files hold, and not the files. */
function locateConflicts(documents: BridgeDocument[]): Fault[] {
  return conflictsAmong(documents).map((conflict) => {
    const { filename: path = "", source: text = "" } = conflict.document;
    const message = describeConflict(conflict, conflict.first.document.filename ?? "");
    return faultAt("merge-conflict", message, { path, text }, conflict.block.loc);
  });
}

/** Splits `FILES [Type.field]`. The last operand names a bridge if it doesn't name a file. */
export function splitOperands(operands: string[]): { paths: string[]; operation?: string } {
  const last = operands.at(-1)!;
  const isPath = operands.length === 1 || /[/\\]/.test(last) || existsSync(last);
  return isPath ? { paths: operands } : { paths: operands.slice(0, -1), operation: last };
}

/** `operation`, if the document has that bridge. Otherwise says which it has. */
export function requireBridge({ instructions }: BridgeDocument, operation: string | undefined): string {
  const names = [...new Set(instructions.filter(({ kind }) => kind === "bridge").map(nameOf))];
  if (operation !== undefined && names.includes(operation)) return operation;
  const listed = names.length > 0 ? `The files have: ${abridged(names)}.` : "The files hold no bridge.";
  if (operation === undefined) throw new Misuse(`Name a bridge after the files, as Type.field. ${listed}`);
  throw new Misuse(
    `Bridge "${operation}" not found, nor a file of that name. ${didYouMean(operation, names) || listed}`,
  );
}

function abridged(names: string[], most = 12): string {
  return names.slice(0, most).join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
}
