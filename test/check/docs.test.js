import { readFileSync } from "node:fs";
import { checkBridge, parseBridge, std } from "bridgewire";
import { describe, expect, it } from "vitest";
import { OPENAPI_SEVERITIES, SEVERITIES } from "../../src/check/finding.ts";
import { formatFinding } from "../../src/check/format.ts";
import { exampleOf, importExample } from "../support/docs.js";
import { schemaOf } from "./support.js";

const PAGE = "docs/check.md";
const markdown = readFileSync(new URL(`../../${PAGE}`, import.meta.url), "utf8");

function rowsUnder(heading, severity) {
  const table = markdown.split(`### ${heading}\n`)[1].split("\n#")[0];
  return [...table.matchAll(/^\| `([\w-]+)` +\| `(.+?)` +\|/gm)].map(([, code, example]) => ({
    code,
    severity,
    example,
  }));
}

const rows = [...rowsUnder("Errors", "error"), ...rowsUnder("Warnings", "warning"), ...rowsUnder("Notes", "info")];

function fileAround(example) {
  const frame = exampleOf(PAGE, "frame");
  if (example.startsWith("version ")) return example;
  return /^(bridge|const|rename) /.test(example) ? frame + example : frame.replace("# the example", example);
}

describe(PAGE, () => {
  it("lists every code once, under its severity", () => {
    const usual = Object.entries(SEVERITIES).filter(([code]) => !(code in OPENAPI_SEVERITIES));
    expect(rows.map(({ code, severity }) => [code, severity])).toEqual(usual);
  });

  it.each(rows)("has an example that gets $code", ({ code, example }) => {
    const schema = schemaOf(exampleOf(PAGE, "schema"), ["Query.legacy", "Author.link"]);
    const tools = { std, api: std.rest, find: async () => ({}) };
    const codesOf = (text) => checkBridge(parseBridge(text), { schema, tools }).map((finding) => finding.code);
    const count = (codes) => codes.filter((found) => found === code).length;
    expect(count(codesOf(fileAround(example)))).toBe(count(codesOf(exampleOf(PAGE, "frame"))) + 1);
  });

  it("shows a comment that silences a finding", () => {
    const schema = schemaOf(exampleOf(PAGE, "schema"));
    const codesOf = (text) => checkBridge(parseBridge(text), { schema }).map(({ code }) => code);
    const text = exampleOf(PAGE, "silenced");
    expect([codesOf(text), codesOf(text.replace(/#.*/, ""))]).toEqual([[], ["unknown-output-field"]]);
  });

  it("shows what its first example reports", async () => {
    const { findings } = await importExample(PAGE, "function", { after: "export { findings };" });
    expect(findings.map(formatFinding)).toEqual([exampleOf(PAGE, "report").trimEnd()]);
  });
});
