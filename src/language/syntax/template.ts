import type { Literal, Template } from "../ast.js";
import type { Cursor } from "./cursor.js";
import type { Token } from "./lexer.js";
import { endOfPlaceholder, parsePlaceholder } from "./placeholder.js";
import { decodeEscapes } from "./strings.js";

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
      const close = endOfPlaceholder(raw, at);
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
