import { signPattern } from "../operators.js";
import type { Source } from "../source.js";

export type TokenKind = "word" | "number" | "string" | "path" | "tag" | "sign" | "invalid" | "end";

export interface Token {
  kind: TokenKind;
  /** Exactly as written, quotes included. */
  text: string;
  start: number;
  end: number;
}

const SPACE = /\s+|#[^\r\n]*/y;
const WORD_START = /[\p{L}_]/uy;
// Searching for a word's end, rather than matching its body, keeps a huge word off the regular expression stack.
const WORD_END = /[^\p{L}\p{M}\p{N}_-]|$/gu;
const PATH = /\/[\w./-]*/y;

/** A number has no sign here: only the parser knows whether a `-` negates or subtracts. */
const PATTERNS: [TokenKind, RegExp][] = [
  ["sign", new RegExp(String.raw`<-|=>|\.\.\.|\?\.|\|\||\?\?|${signPattern()}|[=.:?()[\]{},]`, "y")],
  ["invalid", /0\d+/y],
  ["number", /\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y],
  ["tag", /@\d[\d.]*[\dx]*/y],
  ["invalid", /./suy],
];

/** What stands before the first token of a text. */
export const BEGINNING: Token = { kind: "end", text: "", start: 0, end: 0 };

export function* tokenize(source: Source): Generator<Token, undefined> {
  for (let token = tokenAfter(BEGINNING, source); token.kind !== "end"; token = tokenAfter(token, source)) yield token;
}

/**
 * Never fails: what is no token becomes an `invalid` one, which the parser reports when it gets there.
 * The end of the file stands right after the last token, where a caret can be seen.
 */
export function tokenAfter(previous: Token, { text }: Source): Token {
  let start = previous.end;
  for (let spaceEnd; (spaceEnd = endOfMatch(SPACE, text, start));) start = spaceEnd;
  if (start >= text.length) return { kind: "end", text: "", start: previous.end, end: previous.end };
  const [kind, end] = scan(text, start, previous.text === "=");
  return { kind, text: text.slice(start, end), start, end };
}

export function isWord(text: string): boolean {
  return endOfWord(text, 0) === text.length && text !== "";
}

function scan(text: string, start: number, afterEquals: boolean): [TokenKind, number] {
  if (text[start] === '"') return scanString(text, start);
  if (afterEquals && text[start] === "/") return ["path", endOfMatch(PATH, text, start)];
  const wordEnd = endOfWord(text, start);
  if (wordEnd) return ["word", wordEnd];
  const [kind, pattern] = PATTERNS.find(([, candidate]) => endOfMatch(candidate, text, start))!;
  return [kind, pattern.lastIndex];
}

function scanString(text: string, start: number): [TokenKind, number] {
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === "\\") at++;
    else if (text[at] === '"') return ["string", at + 1];
  }
  return ["invalid", text.length];
}

function endOfWord(text: string, start: number): number {
  if (!endOfMatch(WORD_START, text, start)) return 0;
  WORD_END.lastIndex = start;
  return WORD_END.exec(text)!.index;
}

function endOfMatch(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : 0;
}
