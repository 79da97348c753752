import type { SourceLocation } from "../language/ast.js";

/** A whole file may be one line; past this width only the part around the span is shown. */
const WIDEST_LINE = 240;

/** The first line of a span with carets beneath it, and `around` lines on each side. */
export function excerpt(source: string, loc: SourceLocation, around = 0): string[] {
  const lines = source.replace(/^\uFEFF/, "").split(/\r\n|\r|\n/, loc.startLine + around);
  const line = lines[loc.startLine - 1];
  if (line === undefined) return [];

  const start = loc.startColumn - 1;
  const end = loc.endLine === loc.startLine ? loc.endColumn : line.length;
  const from = line.length > WIDEST_LINE ? Math.max(0, start - WIDEST_LINE / 4) : 0;
  // Tabs are kept, so that the carets line up however wide the terminal draws them.
  const indent = line.slice(from, start).replace(/[^\t]/g, " ");
  const carets = "^".repeat(Math.max(1, Math.min(end, from + WIDEST_LINE) - start));

  const width = String(lines.length).length + (around > 0 ? 0 : 1);
  const gutter = `${" ".repeat(width)} |`;
  const shown = around > 0 ? [gutter] : [];
  for (let number = Math.max(1, loc.startLine - around); number <= lines.length; number++) {
    const offset = number === loc.startLine ? from : 0;
    shown.push(`${String(number).padStart(width)} | ${lines[number - 1]!.slice(offset, offset + WIDEST_LINE)}`);
    if (number === loc.startLine) shown.push(`${gutter} ${indent}${carets}`);
  }
  return shown;
}
