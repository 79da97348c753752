import { readFileSync } from "node:fs";
import { parseBridge, serializeBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { serve } from "../graphql/support.js";

const parse = (text) => parseBridge(`version 1.5\n${text}`);
const stored = (file) => readFileSync(new URL(`../../fixtures/stored/format-2/${file}`, import.meta.url), "utf8");

describe("a rename block", () => {
  it("is serialised as it means", () => {
    const text = 'rename * as camelCase\n\nrename A, B {\n  a = b-c\n  c = "@type"\n  D = -9\n  E = "9"\n}\n';
    expect(serializeBridge(parse(text))).toBe(`version 1.5\n\n${text}`);
  });

  it("leaves the word free to be a name", () => {
    expect(parse("const rename = 1\nbridge Query.q {\n with rename\n rename.a = 1\n}").instructions).toHaveLength(2);
  });

  it.each([
    ["rename A as snakecase", 'Did you mean "snake_case"?'],
    ["rename A snake_case", 'A style follows "as"'],
    ["rename as snake_case", 'write "rename * as snake_case"'],
    ["rename A.b = c", "Members go in braces"],
    ["rename A, * as snake_case", '"*" stands alone'],
    ["rename A { b: c }", `Write the schema's name, "=" and the upstream's`],
    ["rename A { b = @type }", "Put such a name in quotes"],
    ["rename A { b = c.d }", "An upstream name is one key"],
    ["rename A {\n b =\n c = d }", "Expected the upstream's name"],
    ["rename A { b = c", 'Expected "}"'],
  ])("gets a cure for %s", (text, cure) => {
    expect(() => parse(text)).toThrow(cure);
  });

  it("works from its stored form", async () => {
    const types = "type Query { q: Post } type Post { wordCount: Int, kind: String, state: State } enum State { DONE }";
    for (const document of [JSON.parse(stored("rename.json")), parseBridge(stored("rename.bridge"))]) {
      const { data } = await serve(types, document)("{ q { wordCount kind state } }");
      expect(data).toEqual({ q: { wordCount: 2, kind: "Note", state: "DONE" } });
    }
  });
});
