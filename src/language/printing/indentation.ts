import { isComment, type Line } from "./lines.js";
import type { Piece } from "./pieces.js";

/** An open block or JSON bracket, and the level of its line. */
interface Opening {
  level: number;
  isJson: boolean;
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
  /** Where the rest of the statement goes: one level below its first line, or under a block's `}`. */
  private levelOfRest = 0;
  private levelAbove = 0;

  enter(pieces: readonly Piece[]): number {
    const level = this.levelOf(pieces[0]!);
    for (const piece of pieces) {
      const { begins, role } = piece;
      if (begins) this.levelOfRest = level + 1;
      if (role === "blockClose") this.levelOfRest = level;
      if (closes(piece)) this.openings.pop();
      if (role === "blockOpen" || role === "jsonOpen") this.openings.push({ level, isJson: role === "jsonOpen" });
    }
    return (this.levelAbove = level);
  }

  private levelOf(first: Piece): number {
    const opening = this.openings.at(-1);
    if (closes(first)) return opening!.level;
    if (first.begins || opening?.isJson) return opening ? opening.level + 1 : 0;
    // Only a comment keeps a block's `{` from joining the line above.
    return first.role === "blockOpen" ? this.levelAbove : this.levelOfRest;
  }
}
