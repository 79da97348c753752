import { deepStrictEqual } from "node:assert";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { exampleOf } from "../support/docs.js";

/** Saves the README's two files in a folder from which "bridgewire" resolves, and throws unless they answer a query. */
export function checkReadmeExample(folder, node = process.execPath) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "shop.bridge"), exampleOf("README.md", "shop"));
  writeFileSync(join(folder, "gateway.js"), exampleOf("README.md", "gateway"));
  copyFileSync(new URL("project/ask-gateway.js", import.meta.url), join(folder, "ask-gateway.js"));
  const output = execFileSync(node, ["ask-gateway.js"], { cwd: folder, encoding: "utf8", timeout: 60_000 });
  // Yoga 6 logs each request before it.
  const answer = JSON.parse(output.trim().split("\n").at(-1));
  deepStrictEqual(answer, { data: { product: { name: "Sencha", priceCents: 850 } } });
}
