/** Options whose value is text or JSON, given in place, as `@file`, or as `@-` for standard input. */
import { Cursor } from "../../language/syntax/cursor.js";
import { parseJson as readJsonTokens } from "../../language/syntax/json.js";
import { Problem } from "../../language/problem.js";
import { Source } from "../../language/source.js";
import { parseJson } from "../../std/http/reply/json.js";
import { excerpt } from "../../support/excerpt.js";
import { isRecord } from "../../support/keys.js";
import { Faults, type NamedText } from "../faults.js";
import { readTextFile } from "../files/text-file.js";
import { Misuse } from "../status.js";
import { withPlainSpaces } from "./typography.js";

const STANDARD_INPUT = 0;

export function textOption(name: string, value: string): NamedText {
  if (!value.startsWith("@")) return { path: `--${name}`, text: value };
  try {
    return value === "@-" ? readTextFile("<stdin>", STANDARD_INPUT) : readTextFile(value.slice(1));
  } catch (error) {
    throw error instanceof Faults ? new Misuse(`Cannot read --${name}.\n${error.message}`) : error;
  }
}

/** An option that holds a JSON object. */
export function objectOption(name: string, value: string | undefined): Record<string, unknown> | undefined {
  if (value === undefined) return undefined;
  const source = textOption(name, value);
  const parsed = readJson(source);
  if (isRecord(parsed)) return parsed;
  throw new Misuse(`${source.path} must hold a JSON object, such as {"id": 7}.`);
}

/** As in replies to `httpCall`, an integer too large for a number becomes a string of its digits. */
export function readJson({ path, text }: NamedText): unknown {
  const plain = withPlainSpaces(text);
  try {
    return parseJson(plain);
  } catch (error) {
    const fileHint = path.startsWith("--") && /^[^{[\s]+\.json$/.test(text) ? ` For a file, write @${text}.` : "";
    throw new Misuse(`${path} is not valid JSON${explain(plain, fileHint) ?? `: ${(error as Error).message}`}`);
  }
}

/** `JSON.parse` often gives no position and never a cure. The parser of .bridge files gives both. */
function explain(text: string, furtherHint: string): string | undefined {
  const source = new Source(text);
  const cursor = new Cursor(source);
  try {
    readJsonTokens(cursor);
    cursor.expect("the end");
  } catch (error) {
    if (!(error instanceof Problem) || (cursor.atEnd() && error.message !== "Invalid JSON")) return undefined;
    const loc = source.locate(cursor.token.start, cursor.token.end);
    const cause = error.message === "Invalid JSON" ? error.hint : "There is more text after the value.";
    const hint = cause.replace("Unexpected end of file", "It ends too soon") + furtherHint;
    return [` at line ${loc.startLine}, column ${loc.startColumn}. ${hint}`, ...excerpt(text, loc)].join("\n");
  }
  return undefined;
}
