/** GraphQL names from a document's text, which may hold anything. */
import type { Constant } from "../../openapi/model.js";

const SIGNS: Partial<Record<string, string>> = {
  "-": "minus",
  "+": "plus",
  "*": "star",
  "/": "slash",
  ".": "dot",
  ",": "comma",
  ":": "colon",
  "<": "less",
  ">": "greater",
  "=": "equal",
  "!": "not",
  "~": "tilde",
  "@": "at",
  $: "dollar",
  "#": "hash",
  "%": "percent",
  "&": "and",
  "|": "pipe",
  "?": "question",
  "^": "caret",
  _: "underscore",
  "[": "list",
};

/** So that no name outgrows a file system or a reader's patience. */
const MAX_WORDS = 24;

/** In lower case. `HTTPServer_v2` has `http`, `server` and `v2`, and `userIDs` has `user` and `ids`. */
export function wordsIn(text: string): string[] {
  const plain = text
    .slice(0, 200)
    .normalize("NFKD")
    .replace(/\p{M}|['’]/gu, "")
    .replaceAll("ß", "ss");
  const words = plain.match(/[A-Z]{2,}s(?![a-z])|[A-Z]+\d*(?![a-z])|[A-Z]?[a-z]+\d*(?:[a-z]+\d*)*|\d+[a-z]*/g) ?? [];
  return words.slice(0, MAX_WORDS).map((word) => word.toLowerCase());
}

/** For texts that `wordsIn` can't tell apart, or finds nothing in: `-date` is `minus date`, and `名` is `u540d`. */
function spelledOut(text: string): string {
  const named = (sign: string): string =>
    SIGNS[sign] ?? (/[\s\]]/.test(sign) ? "" : `u${sign.codePointAt(0)!.toString(16)}`);
  // Between two letters, these only separate words.
  const spaced = text.replace(/(?<=[a-z\d])[_-](?=[a-z\d])/gi, " ");
  return spaced.replace(/[^a-z\d]/giu, (sign) => ` ${named(sign)} `).trim() || "empty";
}

function wordsOrSigns(text: string): string[] {
  const words = /^[+-]\d/.test(text) ? [] : wordsIn(text);
  return words.length > 0 ? words : wordsIn(spelledOut(text));
}

const capitalized = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);
const startable = (name: string): string => (/^\d/.test(name) ? `_${name}` : name);

export function camelCase(text: string): string {
  return startable(
    wordsOrSigns(text)
      .map((word, at) => (at > 0 ? capitalized(word) : word))
      .join(""),
  );
}

/** A name that is in this case already keeps its capitals, as `HTTPProxy` does. */
export function pascalCase(text: string): string {
  return /^[A-Z][A-Za-z\d]{0,99}$/.test(text) ? text : startable(wordsOrSigns(text).map(capitalized).join(""));
}

export function constantCase(text: string): string {
  return startable(wordsOrSigns(text).join("_").toUpperCase());
}

/** The name of one item of a list. Where the ending doesn't show it, the name stays. */
export function singular(name: string): string {
  if (/[^aeiou]ies$/.test(name) && !/(?:series|species|movies|cookies)$/i.test(name)) return `${name.slice(0, -3)}y`;
  if (/(?:ss|x|[^a]ch|sh|status|alias)es$/i.test(name)) return name.slice(0, -2);
  return /[a-z][^sui]s$/.test(name) && !/(?:series|species|alias|news)$/i.test(name) ? name.slice(0, -1) : name;
}

/** How often each item appears, in the order of their first appearances. */
export function countsOf<Item>(items: readonly Item[]): Map<Item, number> {
  const counts = new Map<Item, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return counts;
}

/** The names in one scope, such as a type's fields. */
export class Namespace {
  private readonly taken: Set<string>;
  private readonly lastNumbers = new Map<string, number>();

  constructor(reserved: Iterable<string> = []) {
    this.taken = new Set(reserved);
  }

  /** The first candidate that is free. Only if none is does the first one get a number. */
  claim(...candidates: string[]): string {
    let name = candidates.find((candidate) => !this.taken.has(candidate));
    const [first = ""] = candidates;
    while (name === undefined || this.taken.has(name)) {
      const number = (this.lastNumbers.get(first) ?? 1) + 1;
      this.lastNumbers.set(first, number);
      name = `${first}${/\d$/.test(first) ? "_" : ""}${number}`;
    }
    this.taken.add(name);
    return name;
  }
}

/** What to call a property or a parameter, best first. */
export function memberCandidates(key: string): string[] {
  const isName = /^(?!__)[_a-zA-Z]\w{0,99}$/.test(key);
  const usual = isName && /^[a-z][a-zA-Z\d]*$/.test(key) ? key : camelCase(key);
  return [usual, ...(isName ? [key] : []), camelCase(spelledOut(key))];
}

/** A key that is a name already keeps it, whatever stands before it: of `_id` and `id`, it is `id` that stays. */
export function memberNames(keys: readonly string[]): Map<string, string> {
  const scope = new Namespace();
  const usual = new Map(keys.map((key) => [key, memberCandidates(key)[0]!]));
  const rank = (key: string): number => (usual.get(key) === key ? 0 : /^[a-z][\w-]*$/i.test(key) ? 1 : 2);
  return new Map(keys.toSorted((a, b) => rank(a) - rank(b)).map((key) => [key, scope.claim(...memberCandidates(key))]));
}

/** `undefined` if the values are in a script that GraphQL's names lack, and would become unreadable. */
export function enumNames(values: readonly Constant[]): string[] | undefined {
  const texts = values.map(String);
  if (texts.some((text) => wordsIn(text).length === 0 && /[^ -~]/.test(text))) return undefined;
  const scope = new Namespace();
  const rank = (text: string): number => (constantCase(text) === text ? 0 : /^\w+$/.test(text) ? 1 : 2);
  const names = new Map<string, string>();
  for (const text of texts.toSorted((a, b) => rank(a) - rank(b))) {
    const [usual, signs] = [constantCase(text), constantCase(spelledOut(text))];
    const letters = text === text.toLowerCase() ? "LOWER" : text === text.toUpperCase() ? "UPPER" : "MIXED";
    const joiner = text.includes("-") ? ["HYPHENATED"] : [];
    // `-date` in a list of sort orders means something else than `date`, even if that is not in the list.
    const first = /^[+<>!-]/.test(text) ? signs : usual;
    names.set(text, scope.claim(first, signs, ...[...joiner, letters].map((suffix) => `${usual}_${suffix}`)));
  }
  return texts.map((text) => names.get(text)!);
}
