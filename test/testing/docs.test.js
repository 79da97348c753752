import { expect, it } from "vitest";
import { exampleOf, importExample } from "../support/docs.js";
import { failuresOf } from "./support.js";

await importExample("docs/testing.md", "multitool");

it("reports an uncovered branch as the manual shows", async () => {
  const failures = await failuresOf({
    bridge: exampleOf("docs/testing.md", "books"),
    scenarios: {
      "Query.book": {
        found: { tools: { catalog: () => ({ name: "Emma" }) }, assertTraces: 1 },
        down: { tools: { catalog: () => Promise.reject(new Error("down")) }, assertError: /down/ },
      },
    },
  });
  expect(Object.values(failures)).toEqual([exampleOf("docs/testing.md", "uncovered").trimEnd()]);
});
