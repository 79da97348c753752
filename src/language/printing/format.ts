import { formatClassic, isClassic } from "../classic/index.js";
import { refuseChangedOperators } from "../syntax/early-versions.js";
import { parseFile } from "../syntax/file-parser.js";
import { isTooLarge } from "../limits.js";
import { parseBridge } from "../parse.js";
import { syntaxError } from "../problem.js";
import { Source } from "../source.js";
import { levelsOf } from "./indentation.js";
import { linesOf, render } from "./lines.js";
import { piecesOf } from "./pieces.js";

export interface BridgeFormattingOptions {
  /** Spaces for each level: 2 by default, and at least 1. */
  tabSize: number;
  /** `false` indents with one tab for each level. */
  insertSpaces: boolean;
}

/** Reformats a `.bridge` text, changing only its white space. Throws on a grammar error, but not on a name error. */
export function prettyPrintToSource(
  text: string,
  { tabSize = 2, insertSpaces = true }: Partial<BridgeFormattingOptions> = {},
): string {
  const unit = insertSpaces ? " ".repeat(tabSize >= 1 ? tabSize : 1) : "\t";
  // Here and below, `parseBridge` is called for the error that it throws.
  if (typeof text !== "string" || isTooLarge(text)) parseBridge(text);
  const source = new Source(text);
  if (!isClassic(text)) return format(source, unit);

  // JSON is the same in both dialects, and is laid out as the value of a 1.5 const.
  const formatJson = (json: string): string =>
    format(new Source(`version 1.5 const c =${json}`), unit).replace(/^[^=]*=|\n$/g, "");
  return formatClassic(source, unit, formatJson, () => parseBridge(text));
}

function format(source: Source, unit: string): string {
  const { version, instructions, problems } = parseFile(source);
  if (problems[0]) throw syntaxError(refuseChangedOperators(version, source)[0] ?? problems[0], source.text);
  const lines = linesOf(piecesOf(source, instructions));
  return render(lines, levelsOf(lines), unit);
}
