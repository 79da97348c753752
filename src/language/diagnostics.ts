import type { BridgeDocument, Instruction } from "./ast.js";
import { readDocument, type ParseOptions } from "./parse.js";
import { hintFor, Problem } from "./problem.js";
import { Source, START } from "./source.js";
import type { Draft } from "./syntax/draft.js";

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
  /** The blocks that could be read. An unfinished statement is kept, with `""` for each word that it lacks. */
  document: BridgeDocument;
  diagnostics: BridgeDiagnostic[];
  /** The first line of each instruction, counted from 1. */
  startLines: Map<Instruction, number>;
  /** @internal Empty for a text in the classic dialect. */
  spans: Draft["spans"];
}

/** Parses a `.bridge` text as far as it can be read, and gives its faults in written order. Never throws. */
export function parseBridgeDiagnostics(text: string, options: ParseOptions = {}): BridgeParseResult {
  const read = (fillsGaps: boolean): ReturnType<typeof readDocument> & Draft => {
    const draft: Draft = { spans: new Map(), fillsGaps };
    return { ...(typeof text === "string" ? readDocument(text, options, draft) : notText(text)), ...draft };
  };
  // Filling gaps is guesswork, so it is done only for a faulty text, and has no say in what the faults are.
  const strict = read(false);
  const { document, spans } = strict.problems.length > 0 ? read(true) : strict;
  const source = new Source(document.source ?? "");
  return {
    document,
    spans,
    diagnostics: strict.problems.map((problem) => toDiagnostic(problem, source)),
    startLines: new Map(document.instructions.map((instruction) => [instruction, instruction.loc.startLine])),
  };
}

function notText(given: unknown): ReturnType<typeof readDocument> {
  const message = `Expected the text of a .bridge file, but got ${typeof given}`;
  return { document: { instructions: [], source: "" }, problems: [new Problem(message, START)] };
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
