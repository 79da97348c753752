/** The JSON in fixtures/stored is what earlier releases wrote. It is never regenerated. */
import { readFileSync } from "node:fs";
import { formatBridgeError, parseBridge, serializeBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { broken, echo, engines, rejectionOf } from "../support/engines.js";

const read = (file) => readFileSync(new URL(`../../fixtures/stored/${file}`, import.meta.url), "utf8");

const tools = { echo, broken, "echo@2": () => "tagged" };
const context = { user: "ada", defaults: { page: 1 } };
const input = { text: "emma", rows: [{ id: 1, cells: [5] }, { cells: [] }, { id: 3, cells: [null] }, { id: 4 }] };
const search = { headers: { authorization: "Bearer ada" }, page: 1, path: "/search" };

const RESULTS = [
  {
    file: "format-1/every-node",
    operation: "Query.everything",
    data: {
      search: { ...search, q: "emma" },
      standIns: { open: false, cached: { page: 1 } },
      net: 5,
      tagged: "tagged",
      piped: { a: { b: "EMMA" } },
      label: "{EMMA} of 4",
      literals: [null, true, "text"],
      logic: true,
      choice: "many",
      fallbacks: "caught",
      either: "emma",
      groups: [{ id: 1, cells: [{ n: 5 }] }],
    },
  },
  { file: "format-1/every-node", operation: "Query.short", data: { ...search, ...input } },
  {
    file: "format-2/every-node",
    operation: "Query.everything",
    data: {
      called: { in: "emma", page: 1, $top: 5 },
      step: 8,
      cached: 1,
      "@type": { rate: 2, list: ["emma", 1] },
      group: 2,
      ids: ["0:1", "2:3", "3:4"],
      refused: "caught emma",
    },
  },
  { file: "format-2/every-node", operation: "Query.plain", data: "emma" },
  {
    file: "format-1/classic",
    operation: "Query.classic",
    data: {
      found: { headers: { user: "ada" }, page: 1, path: "/search", q: "emma" },
      cached: "nothing",
      items: ["emma"],
      wrapped: { at: ["emma"] },
      consts: { unit: "kg" },
      either: "caught",
      rows: [{ key: 1 }, {}, { key: 3 }, { key: 4 }],
    },
  },
];

describe.each(engines)("a stored document, on the $name,", ({ execute }) => {
  it.each(RESULTS)("gives what its text gives: $operation of $file", async ({ file, operation, data }) => {
    const documents = [JSON.parse(read(`${file}.json`)), parseBridge(read(`${file}.bridge`))];
    for (const document of documents) {
      expect((await execute({ document, operation, tools, context, input })).data).toEqual(data);
    }
  });

  it("inherits from a classic file that it is joined to", async () => {
    const document = ["heir", "classic"].flatMap((file) => JSON.parse(read(`format-1/${file}.json`)).instructions);
    expect((await execute({ document, operation: "Query.heir", tools, context })).data).toEqual({ owner: "ada" });
  });

  it.each(["every-node", "merged"])("reports a failure at its place in the text: %s", async (file) => {
    const document = JSON.parse(read(`format-1/${file}.json`));
    const options = { operation: "Query.everything", tools, context, input: { rows: [{ cells: [0] }] } };
    const report = formatBridgeError(await rejectionOf(execute({ document, ...options })));
    expect(report).toContain("An empty cell\n  --> every-node.bridge:71:32\n");
  });

  it.each([3, undefined])("is refused if its format is %s", async (format) => {
    const { instructions } = JSON.parse(read("format-1/every-node.json"));
    const document = { instructions: instructions.map((block) => ({ ...block, format })) };
    await expect(execute({ document, operation: "Query.short" })).rejects.toThrow("reads format 1");
  });
});

it.each(["format-1", "format-2"])("a stored document of %s serialises as its text does", (folder) => {
  const [stored, text] = ["json", "bridge"].map((extension) => read(`${folder}/every-node.${extension}`));
  expect(serializeBridge(JSON.parse(stored))).toBe(serializeBridge(parseBridge(text)));
});

it.each([
  ['input."a b" ?? {"a": [1]}', 1],
  ["(input.a + 1) * 2", 1],
  ["f()", 2],
  ["input[input.a]", 2],
  ["{ a: 1 }", 2],
  ["[input.a]", 2],
  ["(input.a ?? 1) + 1", 2],
  ['input.a ?? throw(message: "No")', 2],
  ['input.a ? 1 : throw "No"', 2],
  ["input.a[] as e => e", 2],
  ["input.a[] as e, n { }", 2],
])("a block with %s has format %i, whatever its neighbours have", (value, format) => {
  const { instructions } = parseBridge(`version 1.5 define d <- 1 bridge Query.q <- ${value}`);
  expect(instructions.map((block) => block.format)).toEqual([1, format]);
});
