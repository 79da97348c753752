import type { Cursor } from "./cursor.js";
import type { Token } from "./lexer.js";
import { Problem } from "../problem.js";
import { describeUnexpected } from "./unexpected.js";

/** Reads one JSON value, comments allowed between its tokens, and gives it back as JSON text on one line. */
export function parseJson(cursor: Cursor, what = "JSON"): string {
  const first = cursor.token;
  return readJson(cursor, (expected) => {
    const [found, hint] = describeUnexpected(cursor.token, expected);
    const advice = adviceInJson(cursor, first) ?? (cursor.token.kind === "invalid" ? hint : `Expected ${expected}.`);
    const loc = cursor.source.locate(first.start, cursor.token.end);
    return new Problem(`Invalid ${what}`, loc, cursor.withRunaway(`${found}. ${advice}`));
  });
}

/** Made once, since it ends the attempt at every object or list that is not JSON, and nobody sees it. */
const NOT_JSON = new Error("Not JSON");

/**
 * Reads a JSON value if one comes next, and otherwise takes nothing. A failure rules out every bracket that is open at
 * the time, and `ruledOut` remembers those: `[[[[a]]]]` is tried once, and not once for each level.
 */
export function tryJson(cursor: Cursor, ruledOut: Set<number>): string | undefined {
  if (ruledOut.delete(cursor.token.start)) return undefined;
  const goBack = cursor.bookmark();
  try {
    return readJson(cursor, (_, open) => {
      for (const start of open.slice(1)) ruledOut.add(start);
      return NOT_JSON;
    });
  } catch (error) {
    if (error !== NOT_JSON) throw error;
    goBack();
    return undefined;
  }
}

/** `refuse` is told what was expected, and where the brackets start that are still open. */
function readJson(cursor: Cursor, refuse: (expected: string, open: readonly number[]) => Error): string {
  const open: number[] = [];
  const invalid = (expected: string): Error => refuse(expected, open);

  const string = (expected: string): string => {
    if (cursor.token.kind !== "string") throw invalid(expected);
    if (!isJson(cursor.token.text)) throw invalid("a string with only JSON's escapes, and no raw tab or line break");
    return cursor.take().text;
  };

  const member = (): string => {
    const key = string("a key in double quotes");
    if (!cursor.skip(":")) throw invalid('":"');
    return `${key}: ${value()}`;
  };

  const list = (item: () => string, close: string): string =>
    cursor.nested(() => {
      const { text, start } = cursor.take();
      open.push(start);
      const items: string[] = [];
      if (!cursor.at(close)) {
        do items.push(item());
        while (cursor.skip(","));
      }
      if (!cursor.skip(close)) throw invalid(`"," or "${close}"`);
      open.pop();
      return text + items.join(", ") + close;
    });

  const value = (): string => {
    if (cursor.at("{")) return list(member, "}");
    if (cursor.at("[")) return list(value, "]");
    if (cursor.atNumber()) return cursor.expectNumber("a number");
    return atJsonWord(cursor) ? cursor.take().text : string("a JSON value");
  };

  return value();
}

function adviceInJson(cursor: Cursor, first: Token): string | undefined {
  const { previous, token, following } = cursor;
  if (previous.text === "," && (cursor.at("}") || cursor.at("]"))) return "Remove the comma before it.";
  if (cursor.at("undefined")) return 'Write "null".';
  if (token !== first && token.kind === "word" && (following.text === "." || following.text === "?.")) {
    return 'JSON holds only constants. To compute a value, use a wire with "<-".';
  }
  return cursor.habit();
}

export function atJsonWord(cursor: Cursor): boolean {
  return cursor.at("true") || cursor.at("false") || cursor.at("null");
}

export function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
