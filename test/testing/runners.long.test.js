/** The built package, installed in a project of its own, under the real test runners. */
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { exampleOf } from "../support/docs.js";

const ROOT = fileURLToPath(new URL("../../", import.meta.url));
const MANUAL = exampleOf("docs/testing.md", "first");
const FILES = {
  "package.json": `{ "type": "module" }`,
  "books.bridge": exampleOf("docs/testing.md", "books"),
  "right.test.js": MANUAL,
  "wrong.test.js": MANUAL.replace(`assertData: { title: "Emma" }`, `assertData: { title: "Persuasion" }`),
  "uncovered.test.js": MANUAL.replace(/ +"has no title": .*\n/, ""),
};

let project;

beforeAll(() => {
  project = mkdtempSync(join(tmpdir(), "bridgewire-testing-"));
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(project, name), text);
  for (const name of ["dist", "package.json"]) {
    cpSync(join(ROOT, name), join(project, "node_modules/bridgewire", name), { recursive: true });
  }
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  for (const name of [...Object.keys(dependencies), "graphql"]) {
    const link = join(project, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(ROOT, "node_modules", name), link, "junction");
  }
});

afterAll(() => rmSync(project, { recursive: true }));

function node(...args) {
  return new Promise((resolve) => {
    const options = { cwd: project, env: { PATH: process.env.PATH, NO_COLOR: "1" } };
    execFile(process.execPath, args, options, (error, out, err) =>
      resolve({ code: error?.code ?? 0, output: out + err }),
    );
  });
}

describe.each([
  {
    name: "node:test",
    command: ["--test", "--test-reporter=spec"],
    filter: "--test-name-pattern",
    passed: (count) => `pass ${count}\n`,
  },
  {
    name: "vitest, without globals",
    command: [join(ROOT, "node_modules/vitest/vitest.mjs"), "run"],
    filter: "-t",
    passed: (count) => `Tests  ${count} passed`,
  },
])("under $name", ({ command, filter, passed }) => {
  it("passes the manual's first example", async () => {
    expect(await node(...command, "right.test.js")).toEqual({ code: 0, output: expect.stringContaining(passed(11)) });
  });

  it("fails a wrong expectation with a diff, and an uncovered branch with its line", async () => {
    const { code, output } = await node(...command, "wrong.test.js", "uncovered.test.js");
    expect(code).toBe(1);
    expect(output).toMatch(/\+ +title: 'Emma'\n.*- +title: 'Persuasion'/);
    expect(output).toMatch(/No scenario takes 1 of the 4 branches of Query.book, on line 3\./);
  });

  it("passes the coverage test when a filter leaves out the scenarios", async () => {
    const result = await node(...command, filter, "every branch", "right.test.js");
    expect(result).toEqual({ code: 0, output: expect.stringContaining(passed(1)) });
  });
});

it("starts no runner and prints nothing when it is only imported", async () => {
  expect(await node("--input-type=module", "-e", `import "bridgewire/testing"`)).toEqual({ code: 0, output: "" });
});
