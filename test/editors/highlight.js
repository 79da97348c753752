/** Highlights text with VS Code's tokenizer. The grammars are found as an editor finds them: through the manifest. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

export const read = (file) => readFileSync(new URL(`../../editors/${file}`, import.meta.url), "utf8");
export const CONTRIBUTES = JSON.parse(read("package.json")).contributes;

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));

/** The function gives the tokens of a text, each with its innermost scope, and how many rules are open at its end. */
export async function highlighterFor(scopeName, otherGrammars = []) {
  const { grammars } = CONTRIBUTES;
  const all = [...grammars.map(({ path }) => JSON.parse(read(path))), ...structuredClone(otherGrammars)];
  const grammar = await new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async (name) => all.find((candidate) => candidate.scopeName === name),
    getInjections: (name) => grammars.filter(({ injectTo }) => injectTo?.includes(name)).map((one) => one.scopeName),
  }).loadGrammar(scopeName);

  return (text) => {
    let state = textmate.INITIAL;
    const tokens = text.split(/\r\n?|\n/).flatMap((line) => {
      const result = grammar.tokenizeLine(line, state);
      state = result.ruleStack;
      return result.tokens.map(({ startIndex, endIndex, scopes }) => ({
        text: line.slice(startIndex, endIndex).trim(),
        scope: scopes.at(-1).replace(/\.bridge$/, ""),
      }));
    });
    return { tokens: tokens.filter((token) => token.text !== ""), open: state.depth - 1 };
  };
}
