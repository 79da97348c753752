import type { Token } from "./lexer.js";
import { quote } from "../problem.js";

const NO_TERMINATOR = "Statements have no terminator; remove it.";

/** Advice for single characters that people bring from other languages and from word processors. */
const ADVICE: [RegExp, string][] = [
  [/^[;,]$/, NO_TERMINATOR],
  [/^['`]$/, 'Strings take double quotes (").'],
  [/^[“”„‘’«»]$/, 'That is a curly quote, as word processors write; use a straight one (").'],
  [/^[–—−]$/, "That is a typographic dash; use a hyphen (-)."],
  [/^←$/, "Write an arrow as <-."],
  [/^\uFFFD$/, "The file was not read in the encoding it was saved in; save it as UTF-8."],
  [/^!$/, 'Write "(not x)" for "!x".'],
  [/^&$/, 'Write "and" to join conditions.'],
  [/^0\d/, "A number has no leading zero; put it in quotes to keep it as text."],
];

/** The message and the hint for a token that the grammar does not allow where it stands. */
export function describeUnexpected({ kind, text }: Token, expected: string): [message: string, hint: string] {
  if (kind === "end") return ["Unexpected end of file", `Expected ${expected}.`];
  if (kind === "invalid" && text.startsWith('"')) return ["Unclosed string", 'End it with a double quote (").'];
  const advice = ADVICE.find(([pattern]) => pattern.test(text))?.[1];
  const shown = /^\p{C}$/u.test(text) ? `character ${codePoint(text)}` : quote(text);
  return [`Unexpected ${shown}`, advice ?? `Expected ${expected}.`];
}

/** Whether a string ran past the end of its line because a curly quote stands where it was meant to close. */
export function missesCurlyQuote({ text }: Token): boolean {
  if (!text.startsWith('"')) return false;
  const lineEnd = text.search(/[\r\n]/);
  const runsOn = lineEnd >= 0 || !text.endsWith('"');
  return runsOn && /[“”]/.test(lineEnd >= 0 ? text.slice(0, lineEnd) : text);
}

function codePoint(character: string): string {
  return `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
}
