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
export function syntaxError({ message, loc, hint }: Problem, source: string, filename?: string): Error {
  const place = `on line ${loc.startLine}${filename === undefined ? "" : ` of ${filename}`}`;
  return new SyntaxError([`${message} ${place}. ${hint}`.trimEnd(), ...excerpt(source, loc)].join("\n"));
}

/** Users' text in a message: quoted, and cut short since a token may be megabytes long. */
export function quote(text: string): string {
  const short = text.length > 60 ? `${text.slice(0, 57)}...` : text;
  return short.startsWith('"') ? short : `"${short}"`;
}
