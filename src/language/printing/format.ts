import { parseFile } from "../file-parser.js";
import { isTooLarge } from "../limits.js";
import { parseBridge } from "../parse.js";
import { syntaxError } from "../problem.js";
import { Source } from "../source.js";
import { levelsOf } from "./indentation.js";
import { linesOf } from "./lines.js";
import { piecesOf } from "./pieces.js";

interface FormatOptions {
  /** Spaces for each level: 2 by default, and at least 1. */
  tabSize?: number;
  /** `false` indents with one tab for each level. */
  insertSpaces?: boolean;
}

/** Reformats a `.bridge` text, changing only its white space. Throws on a grammar error, but not on a name error. */
export function prettyPrintToSource(text: string, { tabSize = 2, insertSpaces = true }: FormatOptions = {}): string {
  const unit = insertSpaces ? " ".repeat(tabSize >= 1 ? tabSize : 1) : "\t";
  // The parser has the message for what is no text, or too much of it.
  if (typeof text !== "string" || isTooLarge(text)) parseBridge(text);
  const source = new Source(text);
  const { instructions, problems } = parseFile(source);
  if (problems[0]) throw syntaxError(problems[0], text);

  const lines = linesOf(piecesOf(source, instructions));
  const levels = levelsOf(lines);
  return lines
    .map(({ pieces, blankBefore }, index) => {
      const code = pieces.map(({ text, spaced }, position) => (spaced && position > 0 ? ` ${text}` : text)).join("");
      return `${blankBefore ? "\n" : ""}${unit.repeat(levels[index]!)}${code}\n`;
    })
    .join("");
}
