/** Pieces of `.bridge` text. All of a document's text passes through here, so that none of it can become wiring. */
import type { Constant } from "../../openapi/model.js";

const WIDTH = 120;

/** Braces would start a placeholder. The others are invisible, or would be changed when the file is read. */
const ESCAPED = /[{}\p{C}\p{M}\p{Zl}\p{Zp}\u1100-\u11FF]|(?! )\p{Zs}/gu;

/** The inside of a string. JSON's escapes mean the same in a template, a key, a `const` and a `rename`. */
export function escaped(text: string): string {
  const unit = (one: string): string => `\\u${one.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text)
    .slice(1, -1)
    .replace(ESCAPED, (character) => character.split("").map(unit).join(""));
}

export function literal(value: Constant): string {
  return typeof value === "string" ? `"${escaped(value)}"` : String(value);
}

/** A key as it stands after a dot or before a colon. */
export function keyText(key: string): string {
  return /^[a-z_][\w-]*$/i.test(key) ? key : literal(key);
}

/** A key and its value, both as wiring already. A key of `...` spreads the value. */
export type WrittenMember = [key: string, value: string];

const entryText = ([key, value]: WrittenMember): string => (key === "..." ? `...${value}` : `${key}: ${value}`);

export function objectText(entries: readonly WrittenMember[]): string {
  return `{ ${entries.map(entryText).join(", ")} }`;
}

/** `start`, the items and `end` on one line if they fit, and otherwise with a line for each item. */
export function enclosed(start: string, items: readonly string[], end: string, mostInLine = Infinity): string {
  const space = end === "}" ? " " : "";
  const line = `${start}${space}${items.join(", ")}${space}${end}`;
  const fits = line.length <= WIDTH && items.length <= mostInLine;
  return fits ? line : `${start}\n${items.map((item) => `  ${item}\n`).join("")}${end}`;
}

export function callText(start: string, entries: readonly WrittenMember[]): string {
  return enclosed(`${start}(`, entries.map(entryText), ")", 4);
}

/** `items` with commas between them, on as many lines as they need. */
export function wrapped(items: readonly string[], indent: string, width = WIDTH - 20): string {
  const lines: string[] = [];
  for (const item of items) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + item.length < width) lines[lines.length - 1] = `${last}, ${item}`;
    else lines.push(item);
  }
  return lines.join(`,\n${indent}`);
}
