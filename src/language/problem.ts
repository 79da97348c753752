import { excerpt } from "../support/excerpt.js";
import type { SourceLocation } from "./ast.js";

/** A static error: what is wrong, where, and what to try. The parser throws it to abandon a statement. */
export class Problem extends Error {
  constructor(
    message: string,
    readonly loc: SourceLocation,
    readonly hint = "",
  ) {
    super(message);
  }
}

export function byPosition({ loc: a }: { loc: SourceLocation }, { loc: b }: { loc: SourceLocation }): number {
  return a.startLine - b.startLine || a.startColumn - b.startColumn;
}

/** The one way that a problem becomes the error that users see. */
export function syntaxError(problem: Problem, source: string, filename?: string): Error {
  const { message, loc } = problem;
  const hint = hintFor(problem, source);
  const place = `on line ${loc.startLine}${filename === undefined ? "" : ` of ${filename}`}`;
  return new SyntaxError([`${message} ${place}. ${hint}`.trimEnd(), ...excerpt(source, loc)].join("\n"));
}

/** In UTF-16 every other byte of ASCII is zero. Whatever fails in such a text, in either dialect, that is why. */
export function hintFor({ hint }: Problem, source: string): string {
  return source.slice(0, 4).includes("\0") ? "The file seems to be UTF-16 read as UTF-8; save it as UTF-8." : hint;
}

/** Users' text in a message: quoted, and cut short since a token may be megabytes long. */
export function quote(text: string): string {
  const short = text.length > 60 ? `${text.slice(0, 57)}...` : text;
  return short.startsWith('"') ? short : `"${short}"`;
}
