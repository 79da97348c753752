import type { Piece } from "./pieces.js";

export interface Line {
  pieces: Piece[];
  blankBefore: boolean;
}

/** Parts the pieces into lines: the author's, and those that blocks need. */
export function linesOf(pieces: readonly Piece[]): Line[] {
  const lines = joinStrays(split(pieces));
  placeBlankLines(lines);
  return lines;
}

export const isComment = (line: Line): boolean => line.pieces[0]!.role === "comment";

function split(pieces: readonly Piece[]): Line[] {
  const lines: Line[] = [];
  pieces.forEach((piece, index) => {
    const previous = pieces[index - 1];
    if (previous && piece.breaks === 0 && !needsBreak(previous, piece)) lines.at(-1)!.pieces.push(piece);
    else lines.push({ pieces: [piece], blankBefore: previous !== undefined && piece.breaks > 1 });
  });
  return lines;
}

function needsBreak(previous: Piece, piece: Piece): boolean {
  if (piece.role === "comment") return false;
  if (previous.role === "blockOpen" || piece.role === "blockClose") return true;
  // A mapping may end an item, as in `f(rows: list[] as e { … })`.
  if (previous.role === "blockClose") return piece.role !== "close" && piece.text !== ",";
  return previous.role === "version" || piece.begins === "section" || piece.begins === "brief";
}

function joinStrays(lines: Line[]): Line[] {
  const joined: Line[] = [];
  for (const line of lines) {
    const above = joined.at(-1)?.pieces;
    const last = above?.at(-1);
    if (last && last.role !== "comment" && isStray(line, last)) above!.push(...line.pieces);
    else joined.push(line);
  }
  return joined;
}

/** A line of only `{`, `as` or its name. The objects of a list keep their lines. */
function isStray(line: Line, last: Piece): boolean {
  const code = line.pieces.filter(({ role }) => role !== "comment");
  if (code.length === 1 && code[0]!.text === "{") return !code[0]!.startsItem && last.text !== "[" && last.text !== ",";
  return code.length > 0 && code.every(({ role }) => role === "as" || role === "asName" || role === "blockOpen");
}

function placeBlankLines(lines: Line[]): void {
  /** The line of code above, and the statement that it belongs to unless it ends in a brace. */
  let above = -1;
  let statement: Piece["begins"];
  let isAfterSection = false;
  lines.forEach((line, index) => {
    if (isComment(line)) return;
    const first = line.pieces[0]!;
    // The comments above a line go with it, so a blank line that it lacks goes above them.
    const gap = lines.slice(above + 1, index + 1);
    const standsApart = first.begins === "section" || (first.begins === "brief" && isAfterSection);
    if (first.begins === "section" || first.begins === "brief") isAfterSection = first.begins === "section";
    if (standsApart || (statement === "with" && first.begins === "chain")) {
      if (above >= 0 && !gap.some(({ blankBefore }) => blankBefore)) gap[0]!.blankBefore = true;
    } else if (statement === "with" && first.begins === "with") {
      for (const between of gap) between.blankBefore = false;
    }

    for (const piece of line.pieces) {
      statement = piece.role === "blockOpen" || piece.role === "blockClose" ? undefined : (piece.begins ?? statement);
    }
    const next = lines[index + 1];
    const last = line.pieces.findLast(({ role }) => role !== "comment")!;
    if (next && (last.text === "{" || last.role === "open")) next.blankBefore = false;
    if (next && line.pieces.some(({ role }) => role === "version")) next.blankBefore = true;
    above = index;
  });
}

/** The text of the lines, each indented by `unit` for each of its levels. */
export function render(lines: readonly Line[], levels: readonly number[], unit: string): string {
  const rendered = lines.map(({ pieces, blankBefore }, index) => {
    const code = pieces.map(({ text, spaced }, position) => (spaced && position > 0 ? ` ${text}` : text)).join("");
    return `${blankBefore ? "\n" : ""}${unit.repeat(levels[index]!)}${code}\n`;
  });
  return rendered.join("");
}
