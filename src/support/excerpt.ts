/** Lines and columns count from 1, and the end is the span's last character. */
interface Span {
  startLine: number;
  startColumn: number;
  endLine: number;
  endColumn: number;
}

/** A whole file may be one line; past this width only the part around the span is shown. */
const WIDEST_LINE = 240;

export function linesOf(source: string): string[] {
  return source.replace(/^\uFEFF/, "").split(/\r\n|\r|\n/);
}

/** The first line of a span with carets beneath it, and `around` lines on each side. For many spans, split the source once. */
export function excerpt(source: string | readonly string[], loc: Span, around = 0): string[] {
  const lines = typeof source === "string" ? linesOf(source) : source;
  const line = lines[loc.startLine - 1];
  if (line === undefined) return [];

  const start = loc.startColumn - 1;
  const end = loc.endLine === loc.startLine ? loc.endColumn : line.length;
  const from = line.length > WIDEST_LINE ? Math.max(0, start - WIDEST_LINE / 4) : 0;
  // Tabs are kept, so that the carets line up however wide the terminal draws them.
  const indent = line.slice(from, start).replace(/[^\t]/g, " ");
  const carets = "^".repeat(Math.max(1, Math.min(end, from + WIDEST_LINE) - start));

  const last = Math.min(lines.length, loc.startLine + around);
  const width = String(last).length + (around > 0 ? 0 : 1);
  const gutter = `${" ".repeat(width)} |`;
  const shown = around > 0 ? [gutter] : [];
  for (let number = Math.max(1, loc.startLine - around); number <= last; number++) {
    const offset = number === loc.startLine ? from : 0;
    shown.push(`${String(number).padStart(width)} | ${lines[number - 1]!.slice(offset, offset + WIDEST_LINE)}`);
    if (number === loc.startLine) shown.push(`${gutter} ${indent}${carets}`);
  }
  return shown;
}
