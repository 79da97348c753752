import { checkBridge, executeBridge, parseBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { conformanceSuites } from "../conformance/cases.js";
import { stubTools } from "../conformance/checks.js";
import { SEARCH, seeds } from "../support/effort.js";
import { randomProgram } from "../support/programs.js";
import { seeded } from "../support/random.js";
import { schemaOf } from "./support.js";

const errorsIn = (document, options) => checkBridge(document, options).filter(({ severity }) => severity === "error");

function errorCodesOf(suite) {
  // A run that replaces `std` does so to show that the rest of it is then missing.
  const ofRuns = suite.runs
    .flatMap((run) => Object.entries(run.tools ?? {}))
    .filter(([name]) => !name.startsWith("std."));
  const { tools } = stubTools({ ...suite.tools, ...Object.fromEntries(ofRuns) });
  const schema = suite.schema && schemaOf(suite.schema, Object.keys(suite.resolvers ?? {}));
  return [...new Set(errorsIn(parseBridge(suite.bridge), { schema, tools }).map(({ code }) => code))];
}

describe("the conformance cases", () => {
  it.each(conformanceSuites().filter((suite) => suite.schema && suite.runs))("get no error in $name", (suite) => {
    expect(errorCodesOf(suite)).toEqual([]);
  });

  it("of the language get errors only where they are about that fault", () => {
    const suites = conformanceSuites("language/").filter((suite) => suite.runs);
    expect(suites.flatMap((suite) => errorCodesOf(suite).map((code) => `${code}: ${suite.name}`))).toEqual([
      "unknown-tool: defines among themselves",
      "unknown-tool: what catch covers",
      "cycle: cycles",
      "unknown-tool: the reach of a guard",
      "not-a-tool: only tools can be piped through",
      "unknown-tool: finding a function",
      "unknown-tool: an unknown tool fails only when read",
      "unsupported-version: a header newer than the library",
      "unknown-const: const blocks",
    ]);
  });
});

describe("random programs", () => {
  it("that can't fail get no error", SEARCH, async () => {
    for (const seed of seeds(30)) {
      const { text, makeTools, operation, input, context } = randomProgram(seeded(seed), {
        panics: false,
        failures: false,
      });
      const [document, { tools }] = [parseBridge(text), makeTools()];
      await executeBridge({ document, operation, input, context, tools });
      expect(errorsIn(document, { tools }), text).toEqual([]);
    }
  });

  it("get findings in file order, and no exception, against a schema that they don't fit", SEARCH, () => {
    const schema = schemaOf(
      "type Query { q(a: Int, name: [String]): T } type T { a: T!, b: [T], c: Int!, name: String }",
    );
    for (const seed of seeds(30)) {
      const { text, makeTools } = randomProgram(seeded(seed));
      const lines = checkBridge(parseBridge(text), { schema, tools: makeTools().tools }).map(({ line }) => line);
      expect(lines, text).toEqual(lines.toSorted((a, b) => a - b));
    }
  });
});
