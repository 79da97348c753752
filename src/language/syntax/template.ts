import type { Literal, Pipe, Reference, SourceLocation, Step, Template } from "../ast.js";
import { UNBOUND, type Cursor } from "./cursor.js";
import { isWord, type Token } from "./lexer.js";
import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { signPattern } from "../operators.js";
import { Problem, quote } from "../problem.js";
import { decodeEscapes } from "./strings.js";

const EXPRESSION = new RegExp(String.raw`\?\?|\|\||\s(?:${signPattern()})\s`);
const STEP = /(\?)?\.([^.?[\]:]*)|\[(\d+)\]/y;

/** A string in an expression: a template if it holds a placeholder, else a literal. */
export function parseString(token: Token, cursor: Cursor): Template | Literal {
  const raw = token.text.slice(1, -1);
  const offset = token.start + 1;
  const parts: Template["parts"] = [];
  let textStart = 0;
  const endText = (end: number): void => {
    if (end > textStart) parts.push(decodeEscapes(raw.slice(textStart, end), true));
  };

  const lastClose = raw.lastIndexOf("}");
  for (let at = 0; at < lastClose; at++) {
    if (raw[at] === "\\") at++;
    else if (raw[at] === "{") {
      const close = raw.indexOf("}", at);
      const content = raw.slice(at + 1, close);
      if (content.trim() !== "") {
        endText(at);
        parts.push(parsePlaceholder(content, offset + at + 1, cursor));
        textStart = close + 1;
      }
      at = close;
    }
  }
  if (parts.length === 0) return plainString(token, cursor);
  endText(raw.length);
  return { kind: "template", parts, loc: cursor.source.locate(token.start, token.end) };
}

/** A string in an expression, with any placeholders taken as text. */
export function plainString({ text, start, end }: Token, cursor: Cursor): Literal {
  const json = JSON.stringify(decodeEscapes(text.slice(1, -1), true));
  return { kind: "literal", json, loc: cursor.source.locate(start, end) };
}

/** placeholder = { reference ":" } reference */
function parsePlaceholder(content: string, start: number, cursor: Cursor): Reference | Pipe {
  const loc = cursor.source.locate(start - 1, start + content.length + 1);
  const malformed = (hint: string): Problem => new Problem(`Malformed placeholder ${quote(`{${content}}`)}`, loc, hint);
  if (EXPRESSION.test(content)) throw malformed("A placeholder holds no expression; compute it in an alias.");

  const references = [...content.matchAll(/(?<=^|:)[^:]*/g)].map(({ 0: part, index }) => {
    const reference = parseReference(part.trim(), start + index + part.length - part.trimStart().length, cursor);
    if (!reference) throw malformed("Write {name.key}, or \\{ for a plain brace.");
    return reference;
  });
  if (references.length > MAX_NESTING) throw new Problem(TOO_DEEP, loc);

  const value = references.pop()!;
  return references.reduceRight<Reference | Pipe>((piped, stage) => pipeThrough(stage, piped, loc, cursor), value);
}

/** The pipe `stage:source`, whose first part was read as a reference before the colon showed what it is. */
export function pipeThrough(stage: Reference, source: Reference | Pipe, loc: SourceLocation, cursor: Cursor): Pipe {
  if (stage.steps.length > MAX_NESTING) throw new Problem(TOO_DEEP, loc);
  const path = stage.steps.map((step) => step.key);
  return cursor.mark({ kind: "pipe", handle: stage.name, path, source, loc }, cursor.draft?.spans.get(stage));
}

/** Unlike in a wire, a key here may be any text without `. ? [ ] :`. */
function parseReference(text: string, start: number, cursor: Cursor): Reference | undefined {
  const locate = (from: number, to: number): SourceLocation => cursor.source.locate(start + from, start + to);
  const nameEnd = text.search(/[.?[]|$/);
  const name = { text: text.slice(0, nameEnd), binding: UNBOUND, loc: locate(0, nameEnd) };
  if (!isWord(name.text)) return undefined;

  const steps: Step[] = [];
  const keys: SourceLocation[] = [];
  for (STEP.lastIndex = nameEnd; STEP.lastIndex < text.length;) {
    const [written, safe, key, index] = STEP.exec(text) ?? [];
    if (!written || (key === "" && !cursor.draft?.fillsGaps)) return undefined;
    if (key === undefined) steps.push({ key: index!.replace(/^0+(?=\d)/, ""), index: true });
    else steps.push(safe ? { key, safe: true } : { key });
    keys.push(locate(STEP.lastIndex - (key ?? written).length, STEP.lastIndex));
  }
  return cursor.mark({ kind: "reference", name, steps, loc: locate(0, text.length) }, { keys });
}
