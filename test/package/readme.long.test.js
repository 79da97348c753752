import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { checkReadmeExample } from "./readme.js";

it("the README's example answers a query, as it stands", () => {
  // Inside this package, "bridgewire" resolves to its build.
  const folder = fileURLToPath(new URL("../.examples/readme", import.meta.url));
  expect(() => checkReadmeExample(folder)).not.toThrow();
});
