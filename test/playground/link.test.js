import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { expect, it } from "vitest";
import { fragmentOf, textsOf } from "../../playground/link.ts";
import { textsWith } from "./support.js";

const linkOf = (json) => `#1.${deflateSync(json).toString("base64url")}`;
const stored = (file) =>
  readFileSync(new URL(`../../fixtures/stored/playground-link-1/${file}`, import.meta.url), "utf8");

it("a link gives back its texts, and is shorter than they are", async () => {
  const texts = textsWith({ query: "# Grüße 🍵 \ud800\n".repeat(100) });
  const fragment = await fragmentOf(texts);
  expect(await textsOf(fragment)).toEqual(texts);
  expect(fragment.length).toBeLessThan(texts.query.length);
});

it("a link of the first format opens", async () => {
  expect(await textsOf(stored("link.txt").trim())).toEqual(JSON.parse(stored("texts.json")));
});

it("a link that is cut short or has a wrong letter is called damaged", async () => {
  const fragment = await fragmentOf(textsWith());
  for (let at = 3; at < fragment.length - 1; at += 7) {
    const wrong = fragment.slice(0, at) + (fragment[at] === "A" ? "w" : "A") + fragment.slice(at + 1);
    await expect(textsOf(fragment.slice(0, at))).rejects.toThrow("This link is damaged");
    await expect(textsOf(wrong)).rejects.toThrow("This link is damaged");
  }
});

it.each(["{", "null", '{"wiring":1}'])("a link that holds %s is called damaged", async (json) => {
  await expect(textsOf(linkOf(json))).rejects.toThrow("This link is damaged");
});

it("a link of a later format is not called damaged", async () => {
  await expect(textsOf("#2.abc")).rejects.toThrow("made by a newer playground");
});

it("texts of over 1 MB are neither opened from a link nor put into one", async () => {
  const texts = textsWith({ mocks: " ".repeat(1_000_000) });
  await expect(textsOf(linkOf(JSON.stringify(texts)))).rejects.toThrow("more than 1 MB");
  await expect(fragmentOf(texts)).rejects.toThrow("too long for a link");
});
