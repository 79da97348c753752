import { executeBridge, parseBridge, prettyPrintToSource, serializeBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { runStandalone } from "../conformance/checks.js";
import { seeded } from "../support/random.js";
import { commentsOf, outcomeOf, randomPrograms, scatter, validSuites } from "./corpus.js";
import { treeOf } from "./support.js";

const programs = randomPrograms(25);
const texts = [...validSuites.map((suite) => suite.bridge), ...programs.map((program) => program.text)];
const scattered = texts.map((text, seed) => scatter(text, seeded(seed)));
const trees = new Map([...texts, ...scattered].map((text) => [text, treeOf(text)]));

const serialize = (text) => serializeBridge(JSON.parse(JSON.stringify({ ...parseBridge(text), source: undefined })));

describe.each([
  ["serializeBridge", serialize],
  ["prettyPrintToSource", (text) => prettyPrintToSource(text)],
])("%s", (_, print) => {
  it("gives text that passes every conformance case", async () => {
    const runs = validSuites.flatMap((suite) => {
      const printed = { ...suite, bridge: print(suite.bridge) || "version 1.5" };
      return suite.runs.filter((run) => !run.query).map((run) => [printed, run]);
    });
    expect(runs.length).toBeGreaterThan(300);
    for (const [suite, run] of runs) {
      await expect(runStandalone(executeBridge, suite, run), `${suite.name}: ${run.name}`).resolves.toBeUndefined();
    }
  });

  it("gives text that has the same results and calls as a random program", async () => {
    for (const program of programs) {
      const printed = await outcomeOf(parseBridge(print(program.text)), program);
      expect(printed, `seed ${program.seed}`).toEqual(await outcomeOf(parseBridge(program.text), program));
    }
  });

  it("keeps the syntax tree and is idempotent, however the text is laid out", () => {
    for (const [text, tree] of trees) {
      const printed = print(text);
      if (printed === "") continue;
      expect(treeOf(printed), text).toBe(tree);
      expect(print(printed), text).toBe(printed);
    }
  });
});

describe("prettyPrintToSource", () => {
  it("keeps every comment and changes only white space", () => {
    for (const text of scattered) {
      const formatted = prettyPrintToSource(text);
      expect(commentsOf(formatted), text).toEqual(commentsOf(text));
      expect(formatted.replace(/\s/g, ""), text).toBe(text.replace(/\s/g, ""));
    }
  });

  it("is idempotent with tabs, and leaves no trace of the first indentation", () => {
    for (const text of scattered) {
      const tabbed = prettyPrintToSource(text, { insertSpaces: false });
      expect(prettyPrintToSource(tabbed, { insertSpaces: false }), text).toBe(tabbed);
      expect(prettyPrintToSource(tabbed), text).toBe(prettyPrintToSource(text));
    }
  });
});

describe("the parser", () => {
  it("ignores comments and white space between tokens", () => {
    texts.forEach((text, index) => expect(trees.get(scattered[index]), scattered[index]).toBe(trees.get(text)));
  });
});

describe("random programs", () => {
  const outcomesOf = (some) => Promise.all(some.map((program) => outcomeOf(parseBridge(program.text), program)));

  it("mostly succeed, and call tools", async () => {
    const outcomes = await outcomesOf(programs);
    const successes = outcomes.filter((outcome) => "data" in outcome && outcome.calls.length > 0);
    expect(successes.length).toBeGreaterThan(programs.length / 2);
    expect(outcomes.filter((outcome) => outcome.error).length).toBeGreaterThan(programs.length / 20);
  });

  it("always succeed without panics and failures", async () => {
    const outcomes = await outcomesOf(randomPrograms(programs.length, { panics: false, failures: false }));
    expect(outcomes.flatMap((outcome) => outcome.error ?? [])).toEqual([]);
  });
});
