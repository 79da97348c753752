import type { SourceLocation } from "../ast.js";
import { COMMENT_ADVICE, COMMENT_OPENING } from "../syntax/habits.js";
import { Problem, quote } from "../problem.js";
import type { Source } from "../source.js";
import type { Comment } from "./syntax.js";

const SPACES = /[^\S\r\n]*/y;
const REST_OF_LINE = /[^\r\n]*/y;
const LINE_END = /[\r\n]|$|(?<=^|\s)#/y;
const RUN = /\S+/y;
const WORD = /[^\s{}=<@]+/y;

/** No word is reserved: any line that starts like this is a wire. */
export const WIRE_START = /[^\s:=<|?]+[^\S\r\n]*(?:=|<-)/y;

/** The parser's place in a classic text. What a character means there depends on the statement, so it has no tokens. */
export class Scanner {
  readonly comments: Comment[] = [];
  readonly text: string;
  at = 0;
  /** Where the last thing taken ends. */
  end = 0;
  /** Of the line that is being read. A tab counts as two spaces. */
  indent = 0;

  constructor(readonly source: Source) {
    this.text = source.text;
  }

  /** Moves past blank lines and comments to the next statement. False at the end of the text. */
  nextLine(): boolean {
    while (this.at < this.text.length) {
      const spaces = this.peek(SPACES);
      this.at += spaces.length;
      this.indent = spaces.replaceAll("\t", "  ").length;
      if (!this.atLineEnd()) return true;
      this.leaveLine(true);
    }
    return false;
  }

  /** Expects the line to hold nothing more, but for a comment. */
  endLine(expected = "the end of the line"): void {
    if (!this.atLineEnd()) throw this.unexpected(expected);
    this.leaveLine(false);
  }

  /** Gives up on the rest of the line. */
  skipLine(): void {
    this.at += this.peek(REST_OF_LINE).length;
  }

  atLineEnd(): boolean {
    LINE_END.lastIndex = this.at;
    return LINE_END.test(this.text);
  }

  /** What a sticky pattern matches here, or `""`. */
  peek(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text)?.[0] ?? "";
  }

  /** Takes so many characters, and the spaces after them. */
  take(length: number): string {
    const taken = this.text.slice(this.at, this.at + length);
    this.end = this.at += length;
    this.at += this.peek(SPACES).length;
    return taken;
  }

  skip(sign: string): boolean {
    const found = this.text.startsWith(sign, this.at);
    if (found) this.take(sign.length);
    return found;
  }

  /** The keyword or name that comes next, or `""`. */
  word(): string {
    return this.atLineEnd() ? "" : this.peek(WORD);
  }

  skipKeyword(keyword: string): boolean {
    const found = this.word().toLowerCase() === keyword;
    if (found) this.take(keyword.length);
    return found;
  }

  expectWord(expected: string, isValid: (word: string) => boolean): string {
    const word = this.word();
    if (!isValid(word)) throw this.unexpected(expected);
    return this.take(word.length);
  }

  locFrom(start: number): SourceLocation {
    return this.source.locate(start, this.end);
  }

  unexpected(expected: string): Problem {
    const hint = `Expected ${expected}.`;
    if (this.atLineEnd()) return new Problem("Unexpected end of line", this.locFrom(this.end), hint);
    const found = this.peek(RUN);
    const loc = this.source.locate(this.at, this.at + found.length);
    return new Problem(`Unexpected ${quote(found)}`, loc, COMMENT_OPENING.test(found) ? COMMENT_ADVICE : hint);
  }

  private leaveLine(isAlone: boolean): void {
    const text = this.peek(REST_OF_LINE);
    if (text) this.comments.push({ text: text.trimEnd(), line: this.source.lineAt(this.at), isAlone });
    this.at += text.length + 1;
  }
}

/** Where the JSON string that opens at `start` ends. One that is not closed ends with its line. */
export function endOfString(text: string, start: number): number {
  let at = start + 1;
  for (let isEscaped = false; at < text.length && !isLineBreak(text[at]!); at++) {
    if (text[at] === '"' && !isEscaped) return at + 1;
    isEscaped = !isEscaped && text[at] === "\\";
  }
  return at;
}

export function isLineBreak(character: string): boolean {
  return character === "\n" || character === "\r";
}
