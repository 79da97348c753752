import { isComment, type Line } from "./lines.js";
import type { Piece } from "./pieces.js";

/** An open block or bracket, and the level of its line. */
interface Opening {
  level: number;
  isJson: boolean;
  /** Where the rest of the statement or item around it goes. */
  levelOfRest: number;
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

const opens = ({ role }: Piece): boolean => role === "blockOpen" || role === "jsonOpen" || role === "open";
const closes = ({ role }: Piece): boolean => role === "blockClose" || role === "jsonClose" || role === "close";

class Indenter {
  private readonly openings: Opening[] = [];
  /** Where the rest of the statement or item goes: one level below its first line, or under a block's `}`. */
  private levelOfRest = 0;
  private levelAbove = 0;

  enter(pieces: readonly Piece[]): number {
    const level = this.levelOf(pieces[0]!);
    for (const piece of pieces) {
      const { begins, startsItem, role } = piece;
      if (begins || startsItem) this.levelOfRest = level + 1;
      if (closes(piece)) this.levelOfRest = this.openings.pop()!.levelOfRest;
      if (role === "blockClose") this.levelOfRest = level;
      if (opens(piece)) this.openings.push({ level, isJson: role === "jsonOpen", levelOfRest: this.levelOfRest });
    }
    return (this.levelAbove = level);
  }

  private levelOf(first: Piece): number {
    const opening = this.openings.at(-1);
    if (closes(first)) return opening!.level;
    if (first.begins || first.startsItem || opening?.isJson) return opening ? opening.level + 1 : 0;
    // Only a comment keeps a block's `{` from joining the line above.
    return first.role === "blockOpen" ? this.levelAbove : this.levelOfRest;
  }
}
