/** Vitest fails on an unhandled rejection. */
import { bridgeTransform, executeBridge, parseBridge } from "bridgewire";
import { execute as executeCompiled } from "bridgewire/compiler";
import { buildSchema, execute, parse } from "graphql";
import { describe, expect, it } from "vitest";
import { SEARCH, seeds } from "../../support/effort.js";
import { overlappingProgram } from "../../support/overlapping-programs.js";
import { randomProgram } from "../../support/programs.js";
import { seeded } from "../../support/random.js";
import { randomSelection } from "../selections.js";
import { nextTurn } from "../support.js";
import { randomApi } from "./random-api.js";

/** The data as text, so that the order of keys counts, the errors in any order, and the calls, with those that outlive the response. */
async function observe(executor, args, calls) {
  const { data, errors = [] } = await executor(args);
  for (let seen = -1; seen < calls.length;) {
    seen = calls.length;
    await nextTurn().then(nextTurn).then(nextTurn);
  }
  return { data: JSON.stringify(data), errors: errors.map((error) => JSON.stringify(error)).sort(), calls };
}

describe("the compiled executor gives the data, errors and calls of graphql-js", SEARCH, () => {
  it("for random schemas, wiring, resolvers, queries and failures", async () => {
    for (const seed of seeds(60)) {
      const { source, variableValues, build, story } = randomApi(seed);
      const run = (executor) => {
        const { schema, calls } = build();
        return observe(executor, { schema, document: parse(source), variableValues, contextValue: {} }, calls);
      };
      expect(await run(executeCompiled), story).toEqual(await run(execute));
    }
  });

  it.each([
    ["programs of every kind", randomProgram],
    ["overlapping wires", overlappingProgram],
  ])("for random %s", async (_, generate) => {
    for (const seed of seeds(10)) {
      const random = seeded(seed);
      const { text, operation, input, context, makeTools } = generate(random, {});
      const wiring = parseBridge(text);
      const standalone = {
        document: wiring,
        operation,
        input,
        context,
        tools: makeTools().tools,
        partialSuccess: true,
      };
      const whole = await executeBridge(standalone).catch(() => ({}));
      const { types, type, selection } = randomSelection(random, whole.data);
      const scalar = () => `: ${random.pick(["JSON", "String", "String", "Float", "Int", "ID", "String!"])}`;
      const typeDefs = `${types.replaceAll(": JSON", scalar)} type Query { q: ${type} }`;
      const run = async (executor) => {
        const { tools, calls } = makeTools();
        const schema = bridgeTransform(buildSchema(typeDefs), wiring, { tools, check: "off", logger: false });
        const document = parse(`{ q ${selection} }`);
        // The executor generates a bridge's inputs when it calls the bridge directly, which the wrapper below prevents.
        await executor({ schema, document, contextValue: { request: { signal: AbortSignal.abort() } } });
        // Some keys of the input are not names in GraphQL, so they can't be arguments.
        const field = schema.getQueryType().getFields().q;
        const { resolve } = field;
        field.resolve = (root, _args, ...rest) => resolve(root, input, ...rest);
        return observe(executor, { schema, document, contextValue: context }, calls);
      };
      expect(await run(executeCompiled), `seed ${seed}\n${typeDefs}\n${text}`).toEqual(await run(execute));
    }
  });
});
