import { buildSchema, type GraphQLSchema } from "graphql";
import { executeBridge as executeCompiled } from "../engines/codegen/execute.js";
import type { BridgeDocument } from "../language/ast.js";
import { asDocument } from "../language/document.js";
import { parseBridge } from "../language/parse.js";
import { serializeBridge } from "../language/printing/serialize.js";
import { catalogueOf } from "../plan/catalogue.js";
import { assertOutcome } from "./assertions.js";
import { assertContains } from "./compare.js";
import { assertCovered } from "./coverage.js";
import { assertUnderGraphql } from "./graphql/assertions.js";
import type { RegressionTestOptions, TestRunner } from "./options.js";
import { findRunner } from "./runner.js";
import { Trial } from "./trial.js";
import { validateOperations, validateOptions } from "./validate.js";

/**
 * Registers tests that run each scenario on the interpreter, the compiler and GraphQL, and that fail if a bridge has
 * a branch that no scenario takes. Throws at once if the options or the bridge's text are not valid.
 *
 * @example
 * regressionTest("greeting", {
 *   bridge: readFileSync("greeting.bridge", "utf8"),
 *   scenarios: { "Query.greet": { "by name": { input: { name: "Ada" }, assertData: { text: "Hello, Ada" } } } },
 * });
 */
export function regressionTest(name: string, options: RegressionTestOptions): void {
  validateOptions(name, options);
  const { bridge: given, scenarios, coverage = true, runner = findRunner() } = options;
  const document = typeof given === "string" ? parseBridge(given) : asDocument(given);
  const schema = typeof options.schema === "string" ? buildSchema(options.schema) : options.schema;
  const { bridges } = catalogueOf(document).library;
  const covered = coverage === true ? [...bridges.keys()] : coverage || [];
  const operations = [...new Set([...Object.keys(scenarios), ...covered])];
  validateOperations(name, operations, [...bridges.keys()]);

  runner.describe(name, () => {
    runner.it("survives parse, serialise, parse", () => Promise.resolve(document).then(assertRoundTrip));
    for (const operation of operations) {
      const named = Object.entries(scenarios[operation] ?? {});
      const isCovered = covered.includes(operation);
      // Vitest fails a suite that is empty.
      if (named.length === 0 && !isCovered) continue;
      runner.describe(operation, () => {
        const trials = named.map(([title, scenario]) => {
          const trial = new Trial(document, operation, scenario, options);
          runner.describe(title, () => registerEngines(runner, trial, schema));
          return trial;
        });
        if (isCovered) runner.it("takes every branch", () => assertCovered(document, bridges.get(operation)!, trials));
      });
    }
  });
}

function registerEngines(runner: TestRunner, trial: Trial, schema: GraphQLSchema | undefined): void {
  const { scenario } = trial;
  runner.it("interpreter", async () => assertOutcome(scenario, await trial.interpret(), "interpreter"));
  runner.it("compiler", async () => assertOutcome(scenario, await trial.run(executeCompiled), "compiler"));
  runner.it("graphql", () => assertUnderGraphql(trial, schema));
}

function assertRoundTrip(document: BridgeDocument): void {
  const text = serializeBridge(document);
  const again = serializeBridge(parseBridge(text));
  assertContains(again.split("\n"), text.split("\n"), "The bridge changes when it is serialised and parsed again:");
}
