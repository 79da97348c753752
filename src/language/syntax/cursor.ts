import type { Name, SourceLocation } from "../ast.js";
import type { Draft, Spans } from "./draft.js";
import { adviceOnHabit } from "./habits.js";
import { isHardKeyword, spells } from "./keywords.js";
import { BEGINNING, tokenAfter, type Token } from "./lexer.js";
import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { Problem } from "../problem.js";
import type { Source } from "../source.js";
import { describeUnexpected, missesCurlyQuote } from "./unexpected.js";

/** The `binding` of a name until the binder has seen it. */
export const UNBOUND = -1;

/** The start of a line that is surely a statement or a block, and not the rest of the line above. */
const OPENING =
  /(?:with|alias|force|on|bridge|tool|define|const|rename) +[\p{L}_]|\.(?!\.\.(?! *<-))|(?!\.\.\.)[\p{L}\p{N}_.-]{1,200} *(?:<-|=(?![=>])|\{)/iuy;

/** The start of a line that is surely the next member of a call or an object. */
const MEMBER_OPENING = /\.\.\.|(?:[\p{L}\p{N}_.-]|"[^"\r\n]{0,200}"){1,200}:\s/uy;

export type Word = Pick<Name, "text" | "loc">;

/** The parser's place in the tokens, and all the token work that its grammar rules need. */
export class Cursor {
  /** The token that comes next, and the one after it. */
  token: Token;
  following: Token;
  /** The last token taken. */
  previous = BEGINNING;
  /** How many `{` have been taken and not closed. */
  openBraces = 0;
  /** The same for `(` and `[`, since the statement began. */
  openBrackets = 0;
  depth = 0;
  /** How many keys in quotes have been read. The tree keeps no trace of the quotes. */
  quotedKeys = 0;
  /** The first token of the statement that is being read. */
  opening: Token | undefined;
  /** A string that ends in a curly quote, and so ran on into the code below. The error may come lines later. */
  private runaway: Token | undefined;

  constructor(
    readonly source: Source,
    readonly draft?: Draft,
  ) {
    this.token = this.after(this.previous);
    this.following = this.after(this.token);
  }

  take(): Token {
    if (this.at("{")) this.openBraces++;
    else if (this.at("}")) this.openBraces--;
    else if (this.at("(") || this.at("[")) this.openBrackets++;
    else if (this.at(")") || this.at("]")) this.openBrackets--;
    else if (missesCurlyQuote(this.token)) this.runaway ??= this.token;
    this.previous = this.token;
    this.token = this.following;
    this.following = this.after(this.token);
    return this.previous;
  }

  after(token: Token): Token {
    return tokenAfter(token, this.source);
  }

  /** Gives a function that comes back to this place. */
  bookmark(): () => void {
    const { token, following, previous, openBraces, openBrackets, depth, runaway } = this;
    return () => void Object.assign(this, { token, following, previous, openBraces, openBrackets, depth, runaway });
  }

  /** Whether the next token is the given sign or keyword. */
  at(text: string): boolean {
    return this.token.kind === "word" ? spells(this.token.text, text) : this.token.text === text;
  }

  atEnd(): boolean {
    return this.token.kind === "end";
  }

  skip(text: string): boolean {
    const found = this.at(text);
    if (found) this.take();
    return found;
  }

  expect(text: string): Token {
    if (this.at(text)) return this.take();
    if (this.atGap()) return this.previous;
    throw this.unexpected(`"${text}"`);
  }

  expectWord(expected: string): Word {
    const lacksKey = this.draft?.fillsGaps && this.previous.text.endsWith(".") && this.token.kind === "sign";
    if (lacksKey || this.atGap()) return { text: "", loc: this.locFrom(this.previous.end) };
    if (this.token.kind !== "word") throw this.unexpected(expected);
    return { text: this.take().text, loc: this.locOf(this.previous) };
  }

  /** NAME: any word but a hard keyword. */
  expectName(expected: string): Name {
    if (isHardKeyword(this.token.text) && !this.atGap())
      throw this.unexpected(`${expected}, which cannot be a keyword`);
    const { text, loc } = this.expectWord(expected);
    return { text, binding: UNBOUND, loc };
  }

  /** Whether a draft's statement breaks off before `token`, as `o.a <- api.` does before a "}" or the next statement. */
  atGap(token = this.token, before = this.previous): boolean {
    if (!this.draft?.fillsGaps || token === this.opening) return false;
    if (token.kind === "end" || /^[})\],]$/.test(token.text)) return true;
    return this.opensStatement(token, before) || this.opensLine(MEMBER_OPENING, token, before);
  }

  opensStatement(token = this.token, before = this.previous): boolean {
    return this.opensLine(OPENING, token, before);
  }

  private opensLine(pattern: RegExp, token: Token, before: Token): boolean {
    pattern.lastIndex = token.start;
    return this.startsLine(token, before) && pattern.test(this.source.text);
  }

  /** Whether the next token is a keyword with a word to follow. In `with.x <- 1`, "with" is only a handle. */
  atKeyword(keyword: string): boolean {
    return this.at(keyword) && (this.following.kind === "word" || this.atGap(this.following, this.token));
  }

  /** Gives the node back, having noted for an editor where its words are. */
  mark<T extends Parameters<Draft["spans"]["get"]>[0]>(node: T, spans: Spans = {}): T {
    this.draft?.spans.set(node, spans);
    return node;
  }

  /** NUMBER: its sign counts only when no space follows it. */
  atNumber(): boolean {
    const { token, following } = this;
    return token.kind === "number" || (this.at("-") && following.kind === "number" && following.start === token.end);
  }

  expectNumber(expected: string): string {
    if (!this.atNumber()) throw this.unexpected(expected);
    return (this.skip("-") ? "-" : "") + this.take().text;
  }

  startsLine(token = this.token, before = this.previous): boolean {
    return this.source.lineAt(token.start) !== this.source.lineAt(before.end - 1);
  }

  /** Takes a dot that continues a path: one on the same line as the token before it. */
  skipDot(dot: "." | "?."): boolean {
    return this.at(dot) && !this.startsLine() && this.skip(dot);
  }

  nested<T>(parse: () => T): T {
    const { depth } = this;
    if (++this.depth > MAX_NESTING) throw new Problem(TOO_DEEP, this.locOf(this.token));
    const result = parse();
    this.depth = depth;
    return result;
  }

  /** From `start` to the end of the last token taken. */
  locFrom(start: number): SourceLocation {
    return this.source.locate(Math.min(start, this.previous.end), this.previous.end);
  }

  locOf({ start, end }: Token): SourceLocation {
    return this.source.locate(start, end);
  }

  unexpected(expected: string): Problem {
    // In an arrow that a word processor has changed, the fault is the dash.
    const token = this.at("<") && this.following.kind === "invalid" ? this.following : this.token;
    const [message, hint] = describeUnexpected(token, expected);
    // Between brackets, a comma is not the end of a statement that the usual hint takes it for.
    const isInnerComma = token.text === "," && (this.openBrackets > 0 || expected === "a value");
    const advice = this.habit() ?? (isInnerComma ? `Expected ${expected}.` : hint);
    return new Problem(message, this.locOf(token), this.withRunaway(advice));
  }

  /** For a token whose mistake is known. */
  refuse(hint: string): Problem {
    const [message] = describeUnexpected(this.token, "");
    return new Problem(message, this.locOf(this.token), hint);
  }

  /** Advice for the next token, which the grammar refuses, if it belongs to a habit from another language. */
  habit(): string | undefined {
    return adviceOnHabit(this.source.text, this.previous, this.token);
  }

  /** Adds to a hint that an earlier string ends in a curly quote, if one does: that may be the real cause. */
  withRunaway(hint: string): string {
    const runaway = this.runaway ?? (missesCurlyQuote(this.token) ? this.token : undefined);
    if (!runaway) return hint;
    return `${hint} A curly quote does not close the string that opens on line ${this.source.lineAt(runaway.start)}.`;
  }
}
