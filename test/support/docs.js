/** The manual's examples, so that tests run the very text that people copy. */
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";

const ROOT = new URL("../../", import.meta.url);
const EXTRACTED = new URL("../.examples/", import.meta.url);

/** The fenced blocks of a page. One that opens with "```js name=retry" has the language `js` and the name `retry`. */
export function codeBlocksOf(page) {
  const markdown = readFileSync(new URL(page, ROOT), "utf8");
  return [...markdown.matchAll(/^```(\w*)(.*)\n([^]*?)^```$/gm)].map(([, language, info, text]) => ({
    language,
    info: info.trim(),
    name: /\bname=(\S+)/.exec(info)?.[1],
    text,
  }));
}

export function exampleOf(page, name) {
  const block = codeBlocksOf(page).find((candidate) => candidate.name === name);
  if (!block) throw new Error(`${page} has no example named "${name}"`);
  return block.text;
}

/** Runs a JavaScript example as a module. `before` declares what the page takes as given; `after` may export results. */
export function importExample(page, name, { before = "", after = "" } = {}) {
  const text = [before, exampleOf(page, name), after].join("\n");
  // A module is loaded once for each name, so an example that is run with other givens needs another.
  const digest = createHash("sha256").update(text).digest("hex").slice(0, 8);
  const file = new URL(`${page.replace(/\W/g, "-")}-${name}-${digest}.js`, EXTRACTED);
  mkdirSync(EXTRACTED, { recursive: true });
  writeFileSync(file, text);
  return import(file.href);
}
