import type { BridgeDocument, Instruction } from "./ast.js";
import { readDocument, type ParseOptions } from "./parse.js";
import { hintFor, Problem } from "./problem.js";
import { Source } from "./source.js";

/** As in the Language Server Protocol: both count from 0, and a character is a UTF-16 code unit. */
interface Position {
  line: number;
  character: number;
}

/** A fault in a `.bridge` text, in the form that editors take. */
export interface BridgeDiagnostic {
  message: string;
  severity: "error" | "warning";
  /** The end is exclusive. */
  range: { start: Position; end: Position };
}

export interface BridgeParseResult {
  /** The blocks that could be read: all of them if there is no error. */
  document: BridgeDocument;
  diagnostics: BridgeDiagnostic[];
  /** The first line of each instruction, counted from 1. */
  startLines: Map<Instruction, number>;
}

/** Parses a `.bridge` text as far as it can be read, and gives its faults in written order. Never throws. */
export function parseBridgeDiagnostics(text: string, options: ParseOptions = {}): BridgeParseResult {
  const { document, problems } = typeof text === "string" ? readDocument(text, options) : notText(text);
  const source = new Source(document.source ?? "");
  return {
    document,
    diagnostics: problems.map((problem) => toDiagnostic(problem, source)),
    startLines: new Map(document.instructions.map((instruction) => [instruction, instruction.loc.startLine])),
  };
}

function notText(given: unknown): ReturnType<typeof readDocument> {
  const message = `Expected the text of a .bridge file, but got ${typeof given}`;
  return { document: { instructions: [], source: "" }, problems: [new Problem(message, new Source("").locate(0, 0))] };
}

function toDiagnostic(problem: Problem, source: Source): BridgeDiagnostic {
  const { message, loc } = problem;
  // A problem at the end of a line or of the text is located one column past it, where no range may reach.
  const position = (line: number, character: number): Position => ({
    line: line - 1,
    character: Math.min(character, source.lineLength(line)),
  });
  return {
    message: `${message}. ${hintFor(problem, source.text)}`.trimEnd(),
    severity: "error",
    range: { start: position(loc.startLine, loc.startColumn - 1), end: position(loc.endLine, loc.endColumn) },
  };
}
