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
  [
    /([\w.]+)\.map *\([ (]*(\w+)[\w, )]*=>/g,
    (list, item) => `Map a list with "${list}[] as ${item} => …", and no brackets around the rest.`,
  ],
  [/\bas *\(([\w, ]+)\)/g, (names) => `Write "as ${names}", with no parentheses.`],
  [/\[\] *\(?(?!as\b)(\w+)[\w, )]*=>/g, (item) => `Write "[] as ${item} =>".`],
  [
    /=>\s*\{\s*(?:\.(?!\.)|\.\.\. *<-|(?:alias|with) +\w)/g,
    'Remove the "=>": a block of wires follows the name directly.',
  ],
  [/=>\s*\{\s*return +\S/g, 'Write the value right after "=>", with no braces and no "return".'],
  [/\b(bridge +\w+\.\w+|define +\w+) *=>?/g, (head) => `Write "${head} <-".`],
  [
    /(?<=\w\( *)\(?\w+[\w, )]*=>/g,
    'There are no functions. Go through a list with "list[] as item => item.ok ? item : continue".',
  ],
  [
    /\bthrow *(?:new +)?\w*Error *\(/g,
    'Write throw "the message", with nothing around it, or throw(message: value, code: "A_CODE").',
  ],
  [/\bpanic *(?:new +)?(?:\w*Error)? *\(/g, 'Write panic "the message", with nothing around it.'],
  [/(?<![\w.])return +[\w"{[]/g, 'Wire the result to the output: "output <- value".'],
  [/(?<![\w.])if *\(/g, 'Choose a value with "condition ? a : b".'],
  [/^[ \t]+(?:const|let|var) +(\w+) *=/gm, (name) => `Inside a block, name a value with "alias ${name} <- value".`],
  [/^(?:let|var|export +const) +(\w+) *=/gm, (name) => `Write "const ${name} =".`],
  [/\balias +(\w+) *=/g, (name) => `Write "alias ${name} <-".`],
  [/\balias +([^\s<]+) +as +(\w+)/g, (value, name) => `Write "alias ${name} <- ${value}".`],
  [/\bwith +[\w.]+(?: +as +\w+)? *, *\w/g, 'Give each handle a "with" of its own, and no comma.'],
  [/\bbridge +(\w+\.\w+) *[(:]/g, (name) => `Arguments and types stay in the schema: write "bridge ${name} {".`],
  [/^(?:extend +)?(?:type|input|enum|interface) +\w+ *\{/gm, "Types belong in the GraphQL schema; move it there."],
  [
    /\bdefine +(\w+) *\(/g,
    (name) => `A define lists no arguments: write "define ${name} <-", and read them from "input".`,
  ],
  [/(?<![\w"'/])([$@][A-Za-z_][\w-]*)(?=:)/g, (key) => `Put the key in quotes: "${key}".`],
  [/(?<=\.)([$@][A-Za-z_][\w-]*)/g, (key) => `Put the key in quotes: ."${key}".`],
  [/(?<=(?:<-|=>|[:(,[?|]) *)\$\{?([A-Za-z_][\w.]*)/g, (name) => `Values have no "$". An argument is "input.${name}".`],
  [/(?<=[\w\]])\[["']([^"'\r\n]+)["']\]/g, (key) => `Write the key after a dot: ."${key}".`],
  [/(\w[\w.]*) *-> *([\w.]+)/g, (from, to) => `The arrow points at the target: write "${to} <- ${from}".`],
  [/(?<=[\s(])-([A-Za-z_][\w.]*)/g, (value) => `Write "(0 - ${value})" to negate a number.`],
  [/(?<=(?:<-|[=*+/]) +)\.(\d+)/g, (digits) => `Write "0.${digits}".`],
  [/(?<=<- *[\w.?]+ +)=(?= )/g, 'Write "==" to compare.'],
  [
    /(?<![=!<>])= *(?:[\w.]+\(|\{\s*[A-Za-z_][\w.-]*:)/g,
    'After "=" stands only a constant, and JSON has its keys in double quotes. A wire with "<-" takes any value.',
  ],
  [
    /(?<![=!<>])= *(?:"[^"\r\n]*"|[\w.]+) +(?:[-+*?<>]|\/ |\|\||[=!]=)/g,
    'Write "<-" for "=", which takes only a constant.',
  ],
  [/(?:<-|: ) *((?:[a-z]+:\/)?\/[^\s";,)]*)/g, (text) => `Put the text in quotes: ${template(text)}.`],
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
