import { executeBridge, parseBridge, std } from "bridgewire";
import { describe, expect, it } from "vitest";
import { exampleOf, importExample } from "../support/docs.js";
import { expectResults, textOf } from "./tables.js";

const page = "docs/tools.md";

const before = `export const asked = [];
const database = {
  findBook: async (id) => ({ id, title: "Emma" }),
  findAuthors: async (ids) => (asked.push(ids), [{ id: 7, name: "Austen" }]),
  findPrice: async (id) => (id === 1 ? { cents: 800, internal: true } : { price: "8.00" }),
};`;

async function call(name, tools, input) {
  const document = parseBridge(`version 1.5  bridge Query.q { with ${name} as t  with input  with output
    t <- input  output <- t }`);
  return (await executeBridge({ document, operation: "Query.q", tools, input })).data;
}

const namesIn = (namespace, prefix) =>
  Object.entries(namespace).flatMap(([key, member]) =>
    typeof member === "function" ? `${prefix}.${key}` : namesIn(member, `${prefix}.${key}`),
  );

describe("the page on tools", () => {
  it("has a first tool that runs", async () => {
    const { tools } = await importExample(page, "first", { before });
    expect(await call("books.get", tools, { id: 1 })).toEqual({ id: 1, title: "Emma" });
  });

  it("has a batch tool that serves a list with one call", async () => {
    const { authors, asked } = await importExample(page, "batch", { before });
    const document = parseBridge(exampleOf(page, "bylines"));
    const input = { books: [7, 8, 7].map((authorId) => ({ authorId })) };
    const { data } = await executeBridge({ document, operation: "Query.bylines", tools: { authors }, input });
    expect(data).toEqual([{ by: "Austen" }, { by: "Anonymous" }, { by: "Austen" }]);
    expect(asked).toEqual([[7, 8]]);
  });

  it("has schemas that convert, strip and refuse", async () => {
    const { price } = await importExample(page, "validation", { before });
    expect(await call("price", { price }, { id: "1" })).toEqual({ cents: 800 });
    await expect(call("price", { price }, { id: "one" })).rejects.toThrow('Invalid input of tool "price": ');
    await expect(call("price", { price }, { id: 2 })).rejects.toThrow('Invalid output of tool "price": ');
  });

  it("has a tagged namespace that only its tag picks", async () => {
    const { tools } = await importExample(page, "tags");
    expect([await call("geo.locate@2.1", tools), await call("geo.locate", tools)]).toEqual(["pinned", "current"]);
  });

  it("shows what the standard library's example gives", () => expectResults(page, "std"));

  it("names every tool of the standard library", () => {
    expect(namesIn(std, "std").filter((name) => !textOf(page).includes(`\`${name}\``))).toEqual([]);
  });
});
