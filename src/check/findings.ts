import type { BridgeDocument, SourceLocation } from "../language/ast.js";
import { originOf } from "../language/document.js";
import { byPosition } from "../language/problem.js";
import { entryOf } from "../support/collections.js";
import { excerpt, linesOf } from "../support/excerpt.js";
import { SEVERITIES, type Finding, type FindingCode, type Severity } from "./finding.js";

export interface FindingReport {
  code: FindingCode;
  message: string;
  /** Default: the code's usual one. */
  severity?: Severity;
  /** The position of the top-level block in the document. */
  block: number;
  loc: SourceLocation;
}

/** The reports in file order, each once, with their files and source lines. */
export function findingsOf(reports: readonly FindingReport[], document: BridgeDocument): Finding[] {
  const distinct = new Map(reports.map((report) => [keyOf(report), report]));
  const linesBySource = new Map<string, string[]>();
  return [...distinct.values()]
    .sort((a, b) => a.block - b.block || byPosition(a, b))
    .map(({ code, message, block, loc, severity = SEVERITIES[code] }) => {
      const { source, filename } = originOf(document, block);
      const lines = source === undefined ? [] : entryOf(linesBySource, source, () => linesOf(source));
      const shown = excerpt(lines, loc);
      return {
        severity,
        code,
        message,
        ...(filename !== undefined && { filename }),
        line: loc.startLine,
        column: loc.startColumn,
        loc: { ...loc },
        ...(shown.length > 0 && { excerpt: shown.join("\n") }),
      };
    });
}

function keyOf({ code, message, block, loc }: FindingReport): string {
  return `${block}:${loc.startLine}:${loc.startColumn} ${code} ${message}`;
}
