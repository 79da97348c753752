/** The styles that `rename … as` can name. */
import type { NameStyle } from "../language/ast.js";

const capitalized = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

const JOINERS: Record<NameStyle, (words: string[]) => string> = {
  snake_case: (words) => words.join("_"),
  "kebab-case": (words) => words.join("-"),
  PascalCase: (words) => words.map(capitalized).join(""),
  camelCase: (words) => words.map((word, position) => (position > 0 ? capitalized(word) : word)).join(""),
};

/** The words of a name, in lower case. A run of capitals is one word, so `homeURL` has `home` and `url`. */
export function wordsOf(name: string): string[] {
  return name
    .split(/[_-]|(?<=[a-z\d])(?=[A-Z])/)
    .filter((word) => word !== "")
    .map((word) => word.toLowerCase());
}

/** Underscores at the start stay, since `_id` and `id` are different keys wherever both are used. */
export function inStyle(name: string, style: NameStyle): string {
  return /^_*/.exec(name)![0] + JOINERS[style](wordsOf(name));
}
