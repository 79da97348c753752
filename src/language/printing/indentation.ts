import { isComment, type Line } from "./lines.js";
import type { Piece } from "./pieces.js";

/** The line on which a statement starts: its level, and how far the author had indented it. */
interface Start {
  level: number;
  indent: number;
}

/** An open block or JSON bracket: the level of its line, and the statement that it is part of. */
interface Opening {
  level: number;
  isJson: boolean;
  statement: Start;
}

/** The level of each line. */
export function levelsOf(lines: readonly Line[]): number[] {
  const indenter = new Indenter();
  return alignComments(lines, (line) => indenter.enter(line.pieces));
}

/** The level of each line, given those of the code. A comment lines up with the code below it, or with what that closes. */
export function alignComments(lines: readonly Line[], levelOfCode: (line: Line) => number): number[] {
  const levels = lines.map((line) => (isComment(line) ? 0 : levelOfCode(line)));
  let below = 0;
  for (let index = lines.length - 1; index >= 0; index--) {
    const line = lines[index]!;
    if (isComment(line)) levels[index] = below;
    else below = levels[index]! + (closes(line.pieces[0]!) ? 1 : 0);
  }
  return levels;
}

const closes = ({ role }: Piece): boolean => role === "blockClose" || role === "jsonClose";

class Indenter {
  private readonly openings: Opening[] = [];
  private statement: Start = { level: 0, indent: Infinity };
  private levelAbove = 0;

  enter(pieces: readonly Piece[]): number {
    const level = this.levelOf(pieces[0]!);
    for (const piece of pieces) {
      if (piece.begins) this.statement = { level, indent: piece.indent };
      if (closes(piece)) this.statement = this.openings.pop()!.statement;
      else if (piece.role === "blockOpen" || piece.role === "jsonOpen") {
        this.openings.push({ level, isJson: piece.role === "jsonOpen", statement: this.statement });
      }
    }
    return (this.levelAbove = level);
  }

  private levelOf(first: Piece): number {
    const opening = this.openings.at(-1);
    if (closes(first)) return opening!.level;
    if (first.begins || opening?.isJson) return opening ? opening.level + 1 : 0;
    // The rest of a statement hangs by one level where the author had it hang. What followed a `}` stays under it.
    const { level, indent } = this.statement;
    const hangs = first.breaks > 0 ? first.indent > indent : this.levelAbove > level;
    return hangs ? level + 1 : level;
  }
}
