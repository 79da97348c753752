import { excerpt } from "../../support/excerpt.js";
import { COMMENT_ADVICE, COMMENT_OPENING } from "../syntax/habits.js";
import { spells } from "../syntax/keywords.js";
import { tokenize } from "../syntax/lexer.js";
import { Problem, quote, syntaxError } from "../problem.js";
import { Source } from "../source.js";
import { endOfString, WIRE_START } from "./scanner.js";

const CURE = 'add "version 1.5" as the first line';
const HINT = `If this is a 1.5 file, ${CURE}`;

// These match code whose white space is single spaces. The first group is what the message shows.
const SOURCE_SIGNS = [/(\[ ?\] as)(?= |$)/i, /(?<!\?)(\?\.)/, /[^ |?:] (catch)(?![^ "{[(])/i];
const STATEMENT_SIGNS = [
  /(?:^|[ {])(with output)(?![^ }])/i,
  /^(tool [^ ]+ from [^ {]+)/i,
  /^(define [^ {]+) ?\{/i,
  /^(bridge [^ ]+ with)(?= |$)/i,
  /(?:^|\{ ?)((?:force|alias) [^ <=]+)/i,
  /(?:^|[ {])with [^ ]+(?: as [^ ]+)? (memoize)(?![^ }])/i,
  /(?:^|[ {])with [^ @]+ ?(@[^ ]*)/i,
  /^(catch) /i,
];
const RELATIVE_TARGET = /^(\.[^ <={]*)/;

/** Whether a text is in the classic dialect: its first word after any comments is not `version`. */
export function isClassic(text: string): boolean {
  return !spells(tokenize(new Source(text)).next().value?.text ?? "", "version");
}

/** What stands above a `version` line, such as a `//` comment, makes the text look classic. */
export function findLateHeader(source: Source): Problem | undefined {
  if (!/^[ \t]*version[ \t]+\d/im.test(source.text)) return undefined;
  const { text, start, end } = tokenize(source).next().value!;
  const hint = COMMENT_OPENING.test(source.text.slice(start, start + 3))
    ? COMMENT_ADVICE
    : "Move that line to the top.";
  return new Problem(`${quote(text)} before the "version" line`, source.locate(start, end), hint);
}

/** The first statement that only 1.5 has. Each of them is an error to the classic parser, but may not be its first. */
export function findNewerSyntax(source: Source): Problem | undefined {
  let inToolBlock = false;
  for (const { 0: line, index } of source.text.matchAll(/\S[^\r\n]*/g)) {
    const code = codeOf(line);
    WIRE_START.lastIndex = 0;
    const wireStart = WIRE_START.exec(code)?.[0];
    if (!wireStart && /^(?:\}|(?:bridge|const|extend|tool) )/i.test(code))
      inToolBlock = /^(?:extend|tool) /i.test(code);

    const sign = (inToolBlock ? RELATIVE_TARGET.exec(code)?.[1] : undefined) ?? signIn(code, wireStart);
    if (sign === undefined) continue;
    const loc = source.locate(index, index + line.trimEnd().length);
    return new Problem(`${quote(sign)} is 1.5 syntax; ${CURE}`, loc);
  }
  return undefined;
}

function signIn(code: string, wireStart: string | undefined): string | undefined {
  if (wireStart?.endsWith("=")) return undefined;
  const rest = wireStart ? code.slice(wireStart.length).replace(/^!? ?/, "") : code;
  const mayHoldSource = wireStart !== undefined || !/^(?:with|const|extend|tool) [^<]*$/i.test(code);
  for (const pattern of [...(wireStart ? [] : STATEMENT_SIGNS), ...(mayHoldSource ? SOURCE_SIGNS : [])]) {
    const sign = pattern.exec(rest)?.[1];
    if (sign !== undefined) return sign;
  }
  return undefined;
}

/** A line without its comment, and with its strings emptied. */
function codeOf(line: string): string {
  const marks = /"|(?<=^|\s)#/g;
  let code = "";
  let from = 0;
  let mark = marks.exec(line);
  for (; mark?.[0] === '"'; mark = marks.exec(line)) {
    code += `${line.slice(from, mark.index)}""`;
    marks.lastIndex = from = endOfString(line, mark.index);
  }
  return (code + line.slice(from, mark?.index)).replace(/\s+/g, " ").trim();
}

/** Any error in a file with no header may come from the header being forgotten. */
export function withHeaderHint({ message, loc, hint }: Problem): Problem {
  return new Problem(message, loc, `${hint} ${HINT}`.trimStart());
}

/** The error that users see for a problem in a classic text. The cure stands where it is hard to miss. */
export function classicError(problem: Problem, text: string, filename?: string): Error {
  const { message, loc, hint } = problem;
  if (message.endsWith(CURE)) {
    const place = `${filename === undefined ? "" : `${filename}, `}line ${loc.startLine}`;
    return new SyntaxError([`${place}: ${message}`, ...excerpt(text, loc)].join("\n"));
  }
  if (!hint.endsWith(HINT)) return syntaxError(problem, text, filename);
  const error = syntaxError(new Problem(message, loc, hint.slice(0, -HINT.length)), text, filename);
  return new SyntaxError(`${error.message}\n${HINT}`);
}
