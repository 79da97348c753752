import type { BridgeDocument, SourceLocation } from "../language/ast.js";
import { originOf } from "../language/document.js";
import { byPosition } from "../language/problem.js";
import { entryOf } from "../support/collections.js";
import { excerpt } from "../support/excerpt.js";
import { SEVERITIES, type Finding, type FindingCode } from "./finding.js";

export interface Report {
  code: FindingCode;
  message: string;
  /** The position of the top-level block in the document. */
  block: number;
  loc: SourceLocation;
}

/** Of a longer line, only this much on each side of the span's start is handed to `excerpt`. */
const WINDOW = 500;

/** The reports in file order, each once, with their files and source lines. */
export function findingsOf(reports: readonly Report[], document: BridgeDocument): Finding[] {
  const distinct = new Map(reports.map((report) => [keyOf(report), report]));
  const linesBySource = new Map<string, string[]>();
  return [...distinct.values()]
    .sort((a, b) => a.block - b.block || byPosition(a, b))
    .map(({ code, message, block, loc }) => {
      const { source, filename } = originOf(document, block);
      const lines = source === undefined ? [] : entryOf(linesBySource, source, () => source.split(/\r\n|\r|\n/));
      const line = lines[loc.startLine - 1];
      return {
        severity: SEVERITIES[code],
        code,
        message,
        ...(filename !== undefined && { filename }),
        line: loc.startLine,
        column: loc.startColumn,
        loc: { ...loc },
        ...(line !== undefined && { excerpt: excerptOfLine(line, loc) }),
      };
    });
}

function keyOf({ code, message, block, loc }: Report): string {
  return `${block}:${loc.startLine}:${loc.startColumn} ${code} ${message}`;
}

/** `excerpt` reads its text from the top, which for thousands of findings is quadratic. So it gets one line. */
function excerptOfLine(line: string, { startLine, startColumn, endLine, endColumn }: SourceLocation): string {
  const from = Math.max(0, startColumn - WINDOW);
  const [text, carets] = excerpt(line.slice(from, startColumn + WINDOW), {
    startLine: 1,
    startColumn: startColumn - from,
    endLine: 1 + endLine - startLine,
    endColumn: endColumn - from,
  }) as [string, string];
  const number = String(startLine);
  return `${text.replace("1", number)}\n${carets.replace(" ", " ".repeat(number.length))}`;
}
