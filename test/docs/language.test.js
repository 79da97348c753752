import { executeBridge, parseBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { project } from "../cli/support.js";
import { codeBlocksOf, exampleOf, importExample } from "../support/docs.js";
import { codeIn, expectResults, jsonIn, tableAt } from "./tables.js";

describe("the guide to the language", () => {
  const page = "docs/language.md";

  it.each(codeBlocksOf(page).filter(({ language }) => language === "bridge"))(
    "shows what the example $name gives",
    async ({ name }) => {
      const { tools } = await importExample(page, "tools");
      await expectResults(page, name, tools);
    },
  );

  it("shows how to run an example", async () => {
    const { shell } = project({ "tools.mjs": exampleOf(page, "tools"), "try.bridge": exampleOf(page, "title") });
    expect(await shell(exampleOf(page, "run").replace("npx ", ""))).toMatchObject({ status: 0, stdout: '"Emma"\n' });
  });
});

describe("the language reference", () => {
  const page = "docs/language-reference.md";

  async function valueOf(wire) {
    const document = parseBridge(`version 1.5  bridge Query.q { with input as i  with output as o  o.v ${wire} }`);
    return (await executeBridge({ document, operation: "Query.q" })).data.v;
  }

  it.each(tableAt(page, "| Constant | Value |"))("gives $Value for the constant $Constant", async (row) => {
    expect(await valueOf(`= ${codeIn(row.Constant)[0]}`)).toEqual(jsonIn(row.Value));
  });

  it.each(tableAt(page, "| Source | Value |"))("gives $Value for the source $Source", async (row) => {
    expect(await valueOf(`<- ${codeIn(row.Source)[0]}`)).toEqual(jsonIn(row.Value));
  });
});
