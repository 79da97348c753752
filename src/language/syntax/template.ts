import type { Literal, Pipe, Reference, SourceLocation, Step, Template } from "../ast.js";
import { UNBOUND } from "./cursor.js";
import { isWord, type Token } from "./lexer.js";
import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { signPattern } from "../operators.js";
import { Problem, quote } from "../problem.js";
import type { Source } from "../source.js";
import { decodeEscapes } from "./strings.js";

const EXPRESSION = new RegExp(String.raw`\?\?|\|\||\s(?:${signPattern()})\s`);
const STEP = /(\?)?\.([^.?[\]:]+)|\[(\d+)\]/y;

/** A string in an expression: a template if it holds a placeholder, else a literal. */
export function parseString(token: Token, source: Source): Template | Literal {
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
        parts.push(parsePlaceholder(content, offset + at + 1, source));
        textStart = close + 1;
      }
      at = close;
    }
  }
  if (parts.length === 0) return plainString(token, source);
  endText(raw.length);
  return { kind: "template", parts, loc: source.locate(token.start, token.end) };
}

/** A string in an expression, with any placeholders taken as text. */
export function plainString({ text, start, end }: Token, source: Source): Literal {
  const json = JSON.stringify(decodeEscapes(text.slice(1, -1), true));
  return { kind: "literal", json, loc: source.locate(start, end) };
}

/** placeholder = { reference ":" } reference */
function parsePlaceholder(content: string, start: number, source: Source): Reference | Pipe {
  const loc = source.locate(start - 1, start + content.length + 1);
  const malformed = (hint: string): Problem => new Problem(`Malformed placeholder ${quote(`{${content}}`)}`, loc, hint);
  if (EXPRESSION.test(content)) throw malformed("A placeholder holds no expression; compute it in an alias.");

  const references = [...content.matchAll(/(?<=^|:)[^:]*/g)].map(({ 0: part, index }) => {
    const end = start + index + part.trimEnd().length;
    const reference = parseReference(part.trim(), source.locate(end - part.trim().length, end));
    if (!reference) throw malformed("Write {name.key}, or \\{ for a plain brace.");
    return reference;
  });
  if (references.length > MAX_NESTING) throw new Problem(TOO_DEEP, loc);

  const value = references.pop()!;
  return references.reduceRight<Reference | Pipe>((piped, stage) => pipeThrough(stage, piped, loc), value);
}

export function pipeThrough({ name, steps }: Reference, source: Reference | Pipe, loc: SourceLocation): Pipe {
  if (steps.length > MAX_NESTING) throw new Problem(TOO_DEEP, loc);
  return { kind: "pipe", handle: name, path: steps.map((step) => step.key), source, loc };
}

/** Unlike in a wire, a key here may be any text without `. ? [ ] :`. */
function parseReference(text: string, loc: SourceLocation): Reference | undefined {
  const nameEnd = text.search(/[.?[]|$/);
  const name = text.slice(0, nameEnd);
  if (!isWord(name)) return undefined;

  const steps: Step[] = [];
  for (STEP.lastIndex = nameEnd; STEP.lastIndex < text.length;) {
    const match = STEP.exec(text);
    if (!match) return undefined;
    const [, safe, key, index] = match;
    if (key === undefined) steps.push({ key: index!.replace(/^0+(?=\d)/, ""), index: true });
    else steps.push(safe ? { key, safe: true } : { key });
  }
  return { kind: "reference", name: { text: name, binding: UNBOUND, loc }, steps, loc };
}
