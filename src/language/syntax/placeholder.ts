/** What stands between the braces in a template. It is read from the string's raw text, and not from tokens. */
import type { Access, Lookup, Pipe, Readable, Reference, SourceLocation, Step } from "../ast.js";
import { UNBOUND, type Cursor } from "./cursor.js";
import { isWord } from "./lexer.js";
import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { signPattern } from "../operators.js";
import { Problem, quote } from "../problem.js";
import { decodeEscapes } from "./strings.js";

const EXPRESSION = new RegExp(String.raw`\?\?|\|\||\s(?:${signPattern()})\s`);
const NO_EXPRESSION = "A placeholder holds no expression; compute it in an alias.";
/** A key in quotes, each of which has a backslash inside a string: `.\"sort.order\"`. */
const QUOTED = String.raw`\\"((?:[^\\]|\\[^"]){0,1000})\\"(?=\s*(?:[.?[\]:}]|$))`;
const QUOTED_STEP = new RegExp(String.raw`(\?)?\.${QUOTED}`, "y");
const QUOTED_STEPS = new RegExp(String.raw`\.${QUOTED}`, "g");
/** Unlike in a wire, a key with no quotes may be any text without `. ? [ ] :`. */
const STEP = /(\?)?\.(?!\[)([^.?[\]:]*)|\[(\d+)\]/y;
const COMPUTED_STEP = /(\?\.)?\[/y;
const NAME = /[^.?[\]:]*/y;
const SPACE = /\s*/y;

/** The place of the "}" for the "{" at `open`: the next one that is not part of a key in quotes. There is a next one. */
export function endOfPlaceholder(raw: string, open: number): number {
  for (let at = open; at < raw.length; at++) {
    if (raw[at] === "}") return at;
    QUOTED_STEP.lastIndex = at;
    // A key that held the last "}" would leave none to end the placeholder.
    if (raw[at] === "." && QUOTED_STEP.test(raw) && raw.includes("}", QUOTED_STEP.lastIndex))
      at = QUOTED_STEP.lastIndex - 1;
  }
  return raw.length;
}

/** `start` is where `content` begins in the file. */
export function parsePlaceholder(content: string, start: number, cursor: Cursor): Readable {
  return new PlaceholderParser(content, start, cursor).parse();
}

/** The pipe `stage:source`, whose first part was read as a reference before the colon showed what it is. */
export function pipeThrough(stage: Reference, source: Readable, loc: SourceLocation, cursor: Cursor): Pipe {
  if (stage.steps.length > MAX_NESTING) throw new Problem(TOO_DEEP, loc);
  const path = stage.steps.map((step) => step.key);
  return cursor.mark({ kind: "pipe", handle: stage.name, path, source, loc }, cursor.draft?.spans.get(stage));
}

class PlaceholderParser {
  private at = 0;
  private readonly loc: SourceLocation;

  constructor(
    private readonly text: string,
    private readonly start: number,
    private readonly cursor: Cursor,
  ) {
    this.loc = cursor.source.locate(start - 1, start + text.length + 1);
  }

  parse(): Readable {
    if (EXPRESSION.test(this.text.replace(QUOTED_STEPS, ".key"))) {
      throw this.malformed(NO_EXPRESSION);
    }
    const value = this.parseSource(1);
    if (this.at < this.text.length) throw this.malformed();
    return value;
  }

  /** source = { ref ":" } access */
  private parseSource(depth: number): Readable {
    if (depth > MAX_NESTING) throw new Problem(TOO_DEEP, this.loc);
    this.match(SPACE);
    const access = this.parseAccess(depth);
    this.match(SPACE);
    if (access.kind !== "reference" || !this.skip(":")) return access;
    return pipeThrough(access, this.parseSource(depth + 1), this.loc, this.cursor);
  }

  /** access = WORD steps { [ "?." ] "[" source "]" steps } */
  private parseAccess(depth: number): Access {
    const { cursor, at: from } = this;
    const text = this.trimLast(this.match(NAME)![0]);
    if (!isWord(text)) throw this.malformed(text.includes("(") ? NO_EXPRESSION : undefined);
    const name = { text, binding: UNBOUND, loc: this.locFrom(from) };
    const { steps, keys } = this.parseSteps();
    let access: Access = cursor.mark<Reference>({ kind: "reference", name, steps, loc: this.locFrom(from) }, { keys });

    for (let opening; (opening = this.match(COMPUTED_STEP));) {
      const key = { first: this.parseSource(++depth), fallbacks: [] };
      if (!this.skip("]")) throw this.malformed();
      const { steps, keys } = this.parseSteps();
      const head = { kind: "lookup", key, ...(opening[1] && { safe: true as const }) } as const;
      access = cursor.mark<Lookup>({ ...head, base: access, steps, loc: this.locFrom(from) }, { keys });
    }
    return access;
  }

  private parseSteps(): { steps: Step[]; keys: SourceLocation[] } {
    const steps: Step[] = [];
    const keys: SourceLocation[] = [];
    for (;;) {
      const from = this.at;
      const quoted = this.match(QUOTED_STEP);
      const [written, safe, rawKey, index] = quoted ?? this.match(STEP) ?? [];
      if (!written) return { steps, keys };
      if (rawKey === undefined) steps.push({ key: index!.replace(/^0+(?=\d)/, ""), index: true });
      else {
        const key = quoted ? decodeEscapes(rawKey, true) : this.trimLast(rawKey);
        if (quoted) this.cursor.quotedKeys++;
        else if (key === "" && !this.cursor.draft?.fillsGaps) throw this.malformed();
        steps.push(safe ? { key, safe: true } : { key });
      }
      keys.push(this.locFrom(rawKey === undefined ? from : from + (safe ? 2 : 1)));
    }
  }

  /** Gives back the space at the end of a word that has just been read, if it is the last of its path. */
  private trimLast(word: string): string {
    if (/[.?[]/.test(this.text[this.at] ?? "")) return word;
    const trimmed = word.trimEnd();
    this.at -= word.length - trimmed.length;
    return trimmed;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  private skip(sign: string): boolean {
    const found = this.text[this.at] === sign;
    if (found) this.at++;
    return found;
  }

  private locFrom(from: number): SourceLocation {
    return this.cursor.source.locate(this.start + from, this.start + this.at);
  }

  private malformed(hint = "Write {name.key}, or \\{ for a plain brace."): Problem {
    return new Problem(`Malformed placeholder ${quote(`{${this.text}}`)}`, this.loc, hint);
  }
}
