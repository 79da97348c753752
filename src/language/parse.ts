import type { BridgeDocument } from "./ast.js";
import { bindNames } from "./syntax/binder.js";
import { asList, classicError, isClassic, readClassic } from "./classic/index.js";
import type { Draft } from "./syntax/draft.js";
import { refuseChangedOperators } from "./syntax/early-versions.js";
import { parseFile } from "./syntax/file-parser.js";
import { isTooLarge } from "./limits.js";
import { linkBlocks } from "./syntax/links.js";
import { byPosition, Problem, syntaxError } from "./problem.js";
import { Source, START } from "./source.js";

export interface ParseOptions {
  /** Named in errors, both now and when the document runs. */
  filename?: string;
}

/**
 * Parses a `.bridge` text. Throws at its first static error, with the line and a caret.
 * A text with no `version` line is in the classic dialect, and its document is also an array of its instructions.
 */
export function parseBridge(text: string, options: ParseOptions = {}): BridgeDocument {
  const { document, problems } = readDocument(text, options);
  if (problems[0]) throw (isClassic(text) ? classicError : syntaxError)(problems[0], text, options.filename);
  return document;
}

/** The blocks that could be read, and every problem in written order. */
export function readDocument(
  text: string,
  { filename }: ParseOptions,
  draft?: Draft,
): { document: BridgeDocument; problems: Problem[] } {
  if (typeof text !== "string") {
    throw new TypeError(`Expected the text of a .bridge file, but got ${typeof text}. Read the file as "utf8".`);
  }
  const origin = { source: text, ...(filename !== undefined && { filename }) };
  if (isTooLarge(text)) {
    const problem = new Problem("A text over the limit of 8 MiB begins", START, "Split the file.");
    return { document: { instructions: [], ...origin }, problems: [problem] };
  }

  if (isClassic(text)) {
    const { instructions, problems } = readClassic(new Source(text));
    return { document: asList({ instructions, ...origin }), problems };
  }

  const source = new Source(text);
  const { version, instructions, problems, nameProblems, ...leniencies } = parseFile(source, draft);
  const changedOperators = refuseChangedOperators(version, source);
  return {
    document: { version, instructions, ...origin },
    // The grammar refuses "<-!" too, but without saying why.
    problems: (changedOperators.length > 0 ? changedOperators : problems)
      .concat(nameProblems, bindNames(instructions, { ...leniencies, draft }), linkBlocks(instructions))
      .sort(byPosition),
  };
}
