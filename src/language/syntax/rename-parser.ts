import { didYouMean } from "../../support/did-you-mean.js";
import type { NameStyle, Rename, RenamedType, RenamePair } from "../ast.js";
import { Problem, quote } from "../problem.js";
import type { Cursor } from "./cursor.js";
import { decodeEscapes } from "./strings.js";

const STYLES: readonly NameStyle[] = ["snake_case", "kebab-case", "PascalCase", "camelCase"];
const PAIR_FORM = `Write the schema's name, "=" and the upstream's, as in "body = body_text".`;

/** rename = "rename" types [ "as" style ] [ "{" { pair [ "," ] } "}" ] */
export function parseRename(cursor: Cursor): Rename {
  const { start } = cursor.expect("rename");
  const types = parseTypes(cursor);
  if (cursor.at(".")) throw refusal(cursor, `Members go in braces, as in "rename Post { body = body_text }".`);
  if (cursor.at("to") || cursor.at("=") || STYLES.some((style) => cursor.token.text === style)) {
    throw refusal(cursor, `A style follows "as", as in "rename Post as snake_case".`);
  }
  const style = cursor.skip("as") ? parseStyle(cursor) : undefined;
  const pairs: RenamePair[] = [];
  if (cursor.skip("{")) {
    while (!cursor.at("}") && !cursor.atEnd()) {
      pairs.push(parsePair(cursor));
      cursor.skip(",");
    }
    cursor.expect("}");
  }
  return { kind: "rename", format: 2, types, ...(style && { style }), pairs, loc: cursor.locFrom(start) };
}

/** types = "*" | NAME { "," NAME } */
function parseTypes(cursor: Cursor): RenamedType[] {
  const alone = `"*" stands alone. Give other types a "rename" of their own.`;
  if (cursor.skip("*")) {
    if (cursor.at(",")) throw refusal(cursor, alone);
    return [{ name: "*", loc: cursor.locOf(cursor.previous) }];
  }
  if (cursor.at("as") && STYLES.some((style) => cursor.following.text === style)) {
    throw refusal(cursor, `Name the types first, or write "rename * as ${cursor.following.text}" for all of them.`);
  }
  const types: RenamedType[] = [];
  do {
    if (cursor.at("*")) throw refusal(cursor, alone);
    const { text: name, loc } = cursor.expectName(types.length > 0 ? "another type" : 'a type, or "*" for all');
    types.push({ name, loc });
  } while (cursor.skip(","));
  return types;
}

/** style = "snake_case" | "kebab-case" | "PascalCase" | "camelCase" */
function parseStyle(cursor: Cursor): NameStyle {
  const listed = `The styles are ${STYLES.slice(0, -1).join(", ")} and ${STYLES.at(-1)!}.`;
  if (cursor.token.kind !== "word") throw refusal(cursor, `Write a style, with no quotes. ${listed}`);
  const { text, loc } = cursor.expectWord("a style");
  const style = STYLES.find((known) => known === text);
  if (!style) throw new Problem(`Unknown style ${quote(text)}`, loc, didYouMean(text, STYLES) || listed);
  return style;
}

/** pair = WORD "=" ( WORD | STRING | NUMBER ) */
function parsePair(cursor: Cursor): RenamePair {
  if (cursor.token.kind === "string" || cursor.at(".")) throw refusal(cursor, PAIR_FORM);
  if (cursor.token.kind !== "word") throw cursor.unexpected('a member of the type, or "}"');
  const { text: member, start } = cursor.take();
  if (!cursor.skip("=")) throw refusal(cursor, PAIR_FORM);
  const json = parseSpelling(cursor);
  if (cursor.at(".") && !cursor.startsLine()) {
    throw refusal(cursor, "An upstream name is one key. Quote it if it holds a dot; for a nested value, use a bridge.");
  }
  return { member, json, loc: cursor.locFrom(start) };
}

function parseSpelling(cursor: Cursor): string {
  if (cursor.atNumber()) return cursor.expectNumber("a number");
  const { kind, text } = cursor.token;
  if (kind === "string") return JSON.stringify(decodeEscapes(cursor.take().text.slice(1, -1)));
  // In "a =" with "b = c" on the next line, the word "b" starts the next pair.
  if (kind === "word" && cursor.following.text !== "=") return JSON.stringify(cursor.take().text);
  if (kind === "path" || /^[@$]/.test(text)) throw refusal(cursor, 'Put such a name in quotes, as in kind = "@type".');
  throw cursor.unexpected("the upstream's name: a word, a string or a number");
}

function refusal(cursor: Cursor, hint: string): Problem {
  const { message, loc } = cursor.unexpected("");
  return new Problem(message, loc, hint);
}
