/**
 * Advice for what people type by habit from JavaScript, JSON and GraphQL. It is consulted only once the grammar has
 * refused a token, so it never decides what parses. Following a piece of advice must give a text that parses.
 */
import type { Token } from "./lexer.js";

type Habit = readonly [pattern: RegExp, advice: string | ((...groups: string[]) => string)];

/** How far to look on each side of the fault. A line may be megabytes long. */
const REACH = 300;

export const COMMENT_OPENING = /^(?:\/[/*]|""")/;
export const COMMENT_ADVICE = 'A comment starts with "#", on each of its lines.';

/** The first that matches counts, so a narrow pattern stands above a wide one. */
const HABITS: readonly Habit[] = [
  [/\bversion\b(?: *[:=] *"?| +["'v])[\d.]+|\bversion +\d+\.\d+\.\d+/gi, 'Write the header as "version 1.5".'],
  [/(?<![:\w/])\/[/*]|(?<=\w)\/\/|"""/g, COMMENT_ADVICE],
  [/([=!]=)=/g, (operator) => `Write "${operator}".`],
  [/`([^`"\r\n]*\$\{[^`"\r\n]*)`/g, (text) => `Write a template as ${template(text)}, after "<-".`],
  [/!!(?=[\w(])/g, 'Write "x ? true : false" for "!!x".'],
  [/!(?=[\w(])/g, 'Write "(not x)" for "!x".'],
  [/(?<!\|)\|(?!\|) *[\w"]/g, 'Write "or" to join conditions, "||" for a fallback, or "tool:value" for a pipe.'],
  [/\.map *\(/g, "Map a list with a block: list[] as item { .name <- item.name }."],
  [/\b(throw|panic) *(?:new +)?(?:\w*Error)? *\(/g, (word) => `Write ${word} "the message", with nothing around it.`],
  [/(?<![\w.])return +[\w"{[]/g, 'Wire the result to the output: "o <- value", after "with output as o".'],
  [/(?<![\w.])if *\(/g, 'Choose a value with "condition ? a : b".'],
  [/^[ \t]+(?:const|let|var) +(\w+) *=/gm, (name) => `Inside a block, name a value with "alias ${name} <- value".`],
  [/^(?:let|var|export +const) +(\w+) *=/gm, (name) => `Write "const ${name} =".`],
  [/\balias +(\w+) *=/g, (name) => `Write "alias ${name} <-".`],
  [/\balias +([^\s<]+) +as +(\w+)/g, (value, name) => `Write "alias ${name} <- ${value}".`],
  [/\bwith +[\w.]+(?: +as +\w+)? *, *\w/g, 'Give each handle a "with" of its own, and no comma.'],
  [/\bbridge +(\w+\.\w+) *[(:]/g, (name) => `Arguments and types stay in the schema: write "bridge ${name} {".`],
  [/^(?:extend +)?(?:type|input|enum|interface) +\w+ *\{/gm, "Types belong in the GraphQL schema; move it there."],
  [/<- *\$(\w+)/g, (name) => `Read an argument as "i.${name}", after "with input as i".`],
  [/\.\.\. *(\w[\w.]*)/g, (value) => `Write a spread as "... <- ${value}", in a block such as "o { }".`],
  [/\?\.\[/g, 'Put the "?." before a key, as in "a?.list[0]": it guards the whole path.'],
  [/(?<=[\w\]])\[["']([A-Za-z_][\w-]*)["']\]/g, (key) => `Write ".${key}": a key may hold hyphens.`],
  [/\."([A-Za-z_][\w-]*)"/g, (key) => `Write ".${key}": a key may hold hyphens.`],
  [/(\w[\w.]*) *-> *([\w.]+)/g, (from, to) => `The arrow points at the target: write "${to} <- ${from}".`],
  [/(?<=[\s(])-([A-Za-z_][\w.]*)/g, (value) => `Write "(0 - ${value})" to negate a number.`],
  [/(?<=(?:<-|[=*+/]) +)\.(\d+)/g, (digits) => `Write "0.${digits}".`],
  [/(?<=<- *[\w.?]+ +)=(?= )/g, 'Write "==" to compare.'],
  [
    /(?<=<-.*)(?<!\b(?:not|and|or|catch))(?<=\w)\(/g,
    'There are no calls. Declare a tool with "with", and pipe the value through it: "tool:value".',
  ],
  [
    /(?<![=!<>])= *(?:"[^"\r\n]*"|[\w.]+) +(?:[-+*?<>]|\/ |\|\||[=!]=)/g,
    'Write "<-" for "=", which takes only a constant.',
  ],
  [/<- *((?:[a-z]+:\/)?\/[^\s";]*)/g, (text) => `Put the text in quotes: ${template(text)}.`],
  [/(?<=[\w\]] *)= *([\w/$*@](?:[^\s"'`;(){}<]|\{[\w.]+\}| (?![ #}]|\/[/*]|\S+ +(?:=|<-))(?=\S))*)/g, unquoted],
];

/** The advice for a habit that the refused token, or the one before it, is part of. */
export function adviceOnHabit(text: string, previous: Token, refused: Token): string | undefined {
  const from = Math.max(0, refused.start - REACH);
  const nearby = text.slice(from, refused.start + REACH);
  // In `.wait = 10s`, the "s" reads as the start of a statement, so the refused token is on the next line.
  for (const { start } of [refused, previous]) {
    for (const [pattern, advice] of HABITS) {
      for (const { 0: found, index, ...groups } of nearby.matchAll(pattern)) {
        if (start < from + index || start >= from + index + found.length) continue;
        const hint = typeof advice === "string" ? advice : advice(groups[1]!, groups[2]!);
        if (hint) return hint;
      }
    }
  }
  return undefined;
}

/** Nothing for a word, a number or a plain path, which need no quotes. */
function unquoted(text: string): string {
  if (/^(?:[A-Za-z_][\w-]*|[\d.]+,?|\/[\w./-]*|\w+,)$/.test(text) && !/^\d+\.\d+\./.test(text)) return "";
  if (text.includes("{")) return `Write a template, with an arrow and quotes: <- ${template(text)}.`;
  return `Put the text in quotes: "${text}".`;
}

function template(text: string): string {
  return `"${text.replaceAll("${", "{")}"`;
}
