import type { Cursor } from "./cursor.js";
import { MAX_PROBLEMS } from "../limits.js";
import { Problem } from "../problem.js";

export const TOP_LEVEL_KEYWORDS = ["bridge", "tool", "define", "const", "rename"] as const;

/** Collects problems, and finds the next place where parsing can go on after one. */
export class Recovery {
  readonly problems: Problem[] = [];
  /** The words of each broken `with` or `alias`. One is probably the name it declares, so none is reported as unknown. */
  readonly lostWords = new Set<string>();

  constructor(private readonly cursor: Cursor) {}

  /** Gives what `parse` reads. If it meets a problem, skips to where `canResume` holds and gives nothing. */
  attempt<T>(parse: () => T, canResume: () => boolean): T | undefined {
    const { cursor } = this;
    const { token: first, depth } = cursor;
    try {
      return parse();
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      this.report(error);
      cursor.depth = depth;
      if (cursor.token === first) cursor.take();
      while (!cursor.atEnd() && (this.isExhausted() || !canResume())) cursor.take();
      this.loseWords(first.start, cursor.previous.end);
      return undefined;
    }
  }

  report(problem: Problem): void {
    const last = this.problems.at(-1)?.loc;
    const repeats = last?.startLine === problem.loc.startLine && last.startColumn === problem.loc.startColumn;
    if (!repeats && !this.isExhausted()) this.problems.push(problem);
  }

  /** A keyword and a word at the start of a line: no statement begins that way. */
  atTopLevelBlock(): boolean {
    const { cursor } = this;
    const isNamed = cursor.following.kind === "word" || (cursor.at("rename") && cursor.following.text === "*");
    return isNamed && TOP_LEVEL_KEYWORDS.some((word) => cursor.at(word)) && cursor.startsLine();
  }

  /** The start of a statement, or the end, of the block that had `openBraces` open. */
  atStatement(openBraces: number): boolean {
    const { cursor } = this;
    if (cursor.openBraces < openBraces || this.atTopLevelBlock()) return true;
    if (cursor.openBraces > openBraces) return false;
    // The lines of a broken call are skipped, but not the rest of the block if its ")" is missing.
    if (cursor.openBrackets > 0) return cursor.at("}") || cursor.opensStatement();
    const couldStart = (cursor.token.kind === "word" && !cursor.at("catch")) || cursor.at(".") || cursor.at("...");
    return cursor.at("}") || (couldStart && cursor.startsLine());
  }

  private isExhausted(): boolean {
    return this.problems.length >= MAX_PROBLEMS;
  }

  private loseWords(start: number, end: number): void {
    const text = this.cursor.source.text.slice(start, end);
    if (!/with|alias/i.test(text)) return;
    for (const word of text.split(/[^\p{L}\p{M}\p{N}_-]/u)) this.lostWords.add(word);
  }
}
