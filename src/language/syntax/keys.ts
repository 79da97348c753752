/** The keys of paths, which read the same in a source, a target, a member and a placeholder. */
import type { Cursor, Word } from "./cursor.js";
import type { Token } from "./lexer.js";
import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { Problem } from "../problem.js";
import { decodeEscapes } from "./strings.js";

/** key = WORD | STRING */
export function parseKey(cursor: Cursor, expected = "a key"): Word {
  if (cursor.token.kind !== "string" || cursor.atGap()) {
    return cursor.expectWord(cursor.atNumber() ? `${expected}; write an index as [0]` : expected);
  }
  cursor.quotedKeys++;
  return { text: decodeEscapes(cursor.take().text.slice(1, -1)), loc: cursor.locOf(cursor.previous) };
}

/** Adds { "." key } to `words`. `start` is where the whole path began. */
export function parseMoreKeys(cursor: Cursor, words: Word[], start: number, parseOne = parseKey): Word[] {
  while (cursor.skipDot(".")) words.push(parseOne(cursor));
  if (words.length > MAX_NESTING) throw new Problem(TOO_DEEP, cursor.locFrom(start));
  return words;
}

/** Looks ahead to what follows the `a."b".c` that starts at `first`, if one does. */
export function tokenAfterKeys(cursor: Cursor, first: Token): Token | undefined {
  for (let token = first; token.kind === "word" || token.kind === "string";) {
    const next = cursor.after(token);
    if (next.text !== ".") return next;
    token = cursor.after(next);
  }
  return undefined;
}

/** Whether the `a.b:` of a member starts at `first`. */
export function startsMember(cursor: Cursor, first = cursor.token): boolean {
  return tokenAfterKeys(cursor, first)?.text === ":";
}

/** Whether a word such as `or` starts a line as the key of a member, and so does not continue the value above. */
export function isKeyOfNextMember(cursor: Cursor, token = cursor.token, before = cursor.previous): boolean {
  return token.kind === "word" && cursor.startsLine(token, before) && startsMember(cursor, token);
}
