/** The menu's examples: `examples.yaml`, with the texts that it names read from the manual and the fixtures. */
import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { exampleOf } from "../test/support/docs.js";

const textOf = (path) => readFileSync(new URL(`../${path}`, import.meta.url), "utf8");

export function readExamples() {
  return parse(textOf("playground/examples.yaml")).map(({ title, source, ...given }) => {
    const piece = (name) => (source.endsWith(".md") ? exampleOf(source, name) : textOf(`${source}/${name}`));
    const entries = Object.entries({ variables: "", context: "", ...given });
    const texts = entries.map(([name, text]) => [name, Array.isArray(text) ? text.map(piece).join("\n") : text]);
    return { title, source, texts: Object.fromEntries(texts) };
  });
}
