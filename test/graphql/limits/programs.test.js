import { bridgeTransform, executeBridge, parseBridge, useQueryLimits } from "bridgewire";
import { buildSchema, execute, parse } from "graphql";
import { expect, it } from "vitest";
import { randomSelection } from "../selections.js";
import { SEARCH, seeds } from "../../support/effort.js";
import { randomProgram } from "../../support/programs.js";
import { seeded } from "../../support/random.js";

const SEEDS = seeds(20);

function costOf(schema, document) {
  let cost;
  const setResultAndStopExecution = ({ errors }) => (cost = errors[0].extensions.actual);
  useQueryLimits({ maxCost: 0 }).onExecute({ args: { schema, document }, setResultAndStopExecution });
  return cost;
}

it("a random query on random wiring makes no more calls to a tool than it is charged for", SEARCH, async () => {
  let callsSeen = 0;
  for (const seed of SEEDS) {
    const random = seeded(seed);
    const { text, makeTools, operation, input, context } = randomProgram(random, { panics: false });
    const document = parseBridge(text);
    const standalone = { document, operation, input, context, tools: makeTools().tools, partialSuccess: true };
    const { data } = await executeBridge(standalone).catch(() => ({}));
    const { types, type, selection } = randomSelection(random, data);
    const [plain, query] = [buildSchema(`${types} type Query { q: ${type} }`), parse(`{ q ${selection} }`)];

    const { tools, calls } = makeTools();
    const schema = bridgeTransform(plain, document, { tools, check: "off" });
    const field = schema.getQueryType().getFields().q;
    const { resolve } = field;
    field.resolve = (root, _, ...rest) => resolve(root, input, ...rest);
    await execute({ schema, document: query, contextValue: context });

    // Each tool is priced alone, with the others made free, so that no surplus hides a call that is missed.
    const toolOf = (name) => name.split(".").reduce((holder, key) => holder[key], tools);
    const metadata = new Map(functionsIn(tools).map((tool) => [tool, tool.bridge]));
    for (const name of new Set(calls.map(({ tool }) => tool))) {
      for (const tool of metadata.keys()) tool.bridge = tool === toolOf(name) ? {} : { sync: true, trace: false };
      const made = calls.filter(({ tool }) => tool === name).length;
      const charged = (costOf(schema, query) - costOf(plain, query)) / 10;
      expect(charged, `${name} in\n${text}\n${selection}`).toBeGreaterThanOrEqual(made);
      callsSeen += made;
    }
    for (const [tool, bridge] of metadata) tool.bridge = bridge;
  }
  expect(callsSeen).toBeGreaterThan(SEEDS.length);
});

function functionsIn(holder) {
  return typeof holder === "function" ? [holder] : Object.values(holder).flatMap(functionsIn);
}
