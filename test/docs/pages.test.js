import { existsSync, readdirSync } from "node:fs";
import { posix } from "node:path";
import { parseBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { codeBlocksOf } from "../support/docs.js";
import { textOf } from "./tables.js";

const ROOT = new URL("../../", import.meta.url);
const manual = readdirSync(new URL("docs", ROOT)).filter((file) => file.endsWith(".md"));

const proseOf = (page) => textOf(page).replace(/^```[^]*?^```$/gm, "");

/** As GitHub makes them: lower case, no punctuation, hyphens for spaces, and a number on repeats. */
function anchorsOf(page) {
  const slugs = [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/\]\(.*?\)|[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
  return slugs.map((slug, position) => {
    const earlier = slugs.slice(0, position).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}

function relativeLinksOf(page) {
  const prose = proseOf(page).replace(/(`+).*?\1/g, "");
  return [...prose.matchAll(/\]\(([^)\s]+)/g)].map(([, link]) => link).filter((link) => !/^[a-z]+:/.test(link));
}

function resolves(link, page) {
  const [path, anchor] = link.split("#");
  const target = path ? posix.join(posix.dirname(page), path) : page;
  return existsSync(new URL(target, ROOT)) && (!anchor || anchorsOf(target).includes(anchor));
}

describe.each(["README.md", ...manual.map((file) => `docs/${file}`)])("%s", (page) => {
  it("has bridge files that parse, unless they are marked as fragments or as invalid", () => {
    for (const { language, info, text } of codeBlocksOf(page)) {
      const marks = info.split(/\s+/);
      if (language !== "bridge" || marks.includes("fragment")) continue;
      if (marks.includes("invalid")) expect(() => parseBridge(text), text).toThrow(/line \d/i);
      else expect(() => parseBridge(text), text).not.toThrow();
    }
  });

  it("has no broken link", () => {
    expect(relativeLinksOf(page).filter((link) => !resolves(link, page))).toEqual([]);
  });
});
