/** What is wrong at a place in an input file. Every command reports it as `check` does. */
import type { Finding, FindingCode } from "../check/finding.js";
import { formatFinding } from "../check/format.js";
import type { SourceLocation } from "../language/ast.js";
import { excerpt } from "../support/excerpt.js";
import { CommandFailure } from "./status.js";

type FaultCode = "encoding-error" | "syntax-error" | "merge-conflict" | "invalid-schema";

/** A finding, or a reason why the files could not be read as far as the check. */
export type Fault = Omit<Finding, "code"> & { code: FindingCode | FaultCode };

export interface NamedText {
  path: string;
  text: string;
}

export function faultAt(code: FaultCode, message: string, { path, text }: NamedText, loc: SourceLocation): Fault {
  const place = { filename: path, line: loc.startLine, column: loc.startColumn, loc };
  return { severity: "error", code, message, ...place, ...(text !== "" && { excerpt: excerpt(text, loc).join("\n") }) };
}

export function formatFaults(faults: readonly Fault[]): string {
  return faults.map(formatFinding).join("\n\n");
}

export class Faults extends CommandFailure {
  constructor(readonly faults: readonly Fault[]) {
    super(formatFaults(faults));
  }
}

/** The result of `read`, or else nothing, with its faults added to `faults` so that the next file is read too. */
export function collecting<Result>(faults: Fault[], read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Faults)) throw error;
    faults.push(...error.faults);
    return undefined;
  }
}

/** Reads each item, and then throws the faults of all of them. */
export function readEach<Item, Result>(items: readonly Item[], read: (item: Item) => Result): Result[] {
  const faults: Fault[] = [];
  const results = items.map((item) => collecting(faults, () => read(item)));
  if (faults.length > 0) throw new Faults(faults);
  return results as Result[];
}

/** What to tell the user of an error that ends a command, or one attempt of it. */
export function describeFailure(error: unknown): string {
  return error instanceof Faults ? error.message : `error: ${error instanceof Error ? error.message : String(error)}`;
}
