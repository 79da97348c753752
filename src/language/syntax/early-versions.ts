/**
 * Versions 1.0 to 1.4 have the blocks of 1.5, but three of their operators differ: `||` meant "if null", `??` meant
 * "if it fails", and `<-!` forced a call. A file with none of the three means the same in 1.5, and so it runs.
 */
import { versionParts } from "../document.js";
import { tokenize, type Token } from "./lexer.js";
import { MAX_PROBLEMS } from "../limits.js";
import { Problem } from "../problem.js";
import type { Source } from "../source.js";

const HINT =
  'Run "bridgewire migrate", or write "catch" for the old "??", "??" for the old "||" and "force" for "<-!", then "version 1.5".';

export function isEarlyVersion(version: string | undefined): boolean {
  return version !== undefined && versionParts(version)[1] < 5;
}

export function* changedOperatorsIn(source: Source): Generator<Token> {
  for (const token of tokenize(source)) {
    if (token.text === "||" || token.text === "??") yield token;
    else if (token.text === "<-" && source.text[token.end] === "!") yield { ...token, text: "<-!", end: token.end + 1 };
  }
}

/** A problem for each changed operator, if the header is an early one. */
export function refuseChangedOperators(version: string | undefined, source: Source): Problem[] {
  if (!isEarlyVersion(version)) return [];
  const problems: Problem[] = [];
  const [header] = tokenize(source);
  const declared = `version ${version!}, which line ${source.locate(header!.start, header!.end).startLine} declares`;
  for (const { text, start, end } of changedOperatorsIn(source)) {
    const problem = new Problem(`"${text}" changed after ${declared}, and is used`, source.locate(start, end), HINT);
    if (problems.push(problem) >= MAX_PROBLEMS) break;
  }
  return problems;
}
