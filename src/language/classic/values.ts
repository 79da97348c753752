import type { Literal } from "../ast.js";
import { Cursor } from "../syntax/cursor.js";
import { isJson, parseJson } from "../syntax/json.js";
import { Problem, quote } from "../problem.js";
import { Source } from "../source.js";
import { endOfString, isLineBreak, type Scanner } from "./scanner.js";
import type { Json } from "./syntax.js";

const PLAIN_STRING = /"[^"\r\n]*"/y;
const WORD = /\S+/y;
const GAP = /\s+|#[^\r\n]*/y;
const LITERAL_START = /["{[]|-?\d|(?:true|false|null)(?![^\s|?])/y;
const VALUE_END = /[^\S\r\n]*(?:[\r\n]|$)|[^\S\r\n]+#/y;
const LITERAL_END = /\s|$|\|\||\?\?/g;

/** value = a plain string | json | a word, whichever fits first */
export function parseValue(scanner: Scanner): Json {
  const { text, at: start } = scanner;
  const endsLine = (candidate: string): boolean => {
    VALUE_END.lastIndex = start + candidate.length;
    return candidate !== "" && VALUE_END.test(text);
  };
  const json = text.slice(start, endOfJson(text, start, false));
  const plain = scanner.peek(PLAIN_STRING);
  // In `"a\" # b"` the `#` is inside a string, though a plain string could end before it.
  const fitsJson = endsLine(json) && isJson(json);
  if (endsLine(plain) && (plain === json || !fitsJson)) return takeText(scanner, plain, plain.slice(1, -1));
  if (fitsJson && !printsDifferently(json)) return takeJson(scanner, json, "JSON");

  const word = scanner.peek(WORD);
  if (!word) throw scanner.unexpected('a value after "="');
  if (endsLine(word)) return takeText(scanner, word);
  const hint = "A value is text in double quotes, JSON on one line, or one word.";
  throw new Problem(`Invalid value ${quote(word)}`, scanner.source.locate(start, start + word.length), hint);
}

export function atLiteral(scanner: Scanner): boolean {
  return scanner.peek(LITERAL_START) !== "";
}

/** literal = json | a word that starts as JSON does */
export function parseLiteral(scanner: Scanner): Literal {
  const { text, at: start } = scanner;
  const endOfWord = (from: number): number => {
    LITERAL_END.lastIndex = from;
    return LITERAL_END.exec(text)!.index;
  };
  const word = text.slice(start, endOfWord(start));
  const json = /^["{[]/.test(word) ? text.slice(start, endOfWord(endOfJson(text, start, false))) : word;
  const isText = json.length <= word.length && !isJson(json);
  return literalOf(isText ? takeText(scanner, word) : takeJson(scanner, json, "JSON"));
}

/** The JSON of a `const` or an `on error`, which may run over several lines and hold comments. */
export function parseLongJson(scanner: Scanner, what: string): Json {
  const { text, at: start } = scanner;
  for (let gap; (gap = scanner.peek(GAP));) scanner.at += gap.length;
  const end = endOfJson(text, scanner.at, true);
  scanner.at = start;
  return takeJson(scanner, text.slice(start, end), what);
}

export function literalOf({ json, loc }: Literal): Literal {
  return { kind: "literal", json, loc };
}

function takeText(scanner: Scanner, written: string, text = written): Json {
  const start = scanner.at;
  scanner.take(written.length);
  return { kind: "literal", json: JSON.stringify(text), written, loc: scanner.locFrom(start) };
}

/** JSON is the same in both dialects, so the 1.5 parser reads it. Its problems are moved to where the value begins. */
function takeJson(scanner: Scanner, written: string, what: string): Json {
  const loc = scanner.source.locate(scanner.at, scanner.at + written.length);
  try {
    const cursor = new Cursor(new Source(written));
    const json = parseJson(cursor, what);
    if (!cursor.atEnd()) throw new Problem(`Invalid ${what}`, loc, `Unexpected ${quote(cursor.token.text)}.`);
    scanner.take(written.length);
    return { kind: "literal", json, written, loc };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    throw new Problem(error.message, loc, error.hint);
  }
}

/** Where the value would end if it were JSON: after a string, a word, or the bracket that closes its first. */
function endOfJson(text: string, start: number, spansLines: boolean): number {
  if (text[start] === '"') return endOfString(text, start);
  if (text[start] !== "{" && text[start] !== "[") {
    WORD.lastIndex = start;
    return WORD.test(text) ? WORD.lastIndex : start;
  }
  let at = start;
  for (let depth = 0; at < text.length;) {
    const character = text[at]!;
    if (!spansLines && isLineBreak(character)) break;
    GAP.lastIndex = at;
    if (character === '"') at = endOfString(text, at);
    else if (character === "#" && GAP.test(text)) at = GAP.lastIndex;
    else at++;
    if (character === "{" || character === "[") depth++;
    if ((character === "}" || character === "]") && --depth === 0) break;
  }
  return at;
}

function printsDifferently(json: string): boolean {
  return /^[-\d]/.test(json) && String(Number(json)) !== json;
}
