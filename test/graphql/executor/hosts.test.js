import { useDeferStream } from "@graphql-yoga/plugin-defer-stream";
import { useBridgeTracing, useQueryLimits } from "bridgewire";
import { useBridgeExecutor } from "bridgewire/compiler";
import { GraphQLError } from "graphql";
import { useExecutionCancellation } from "graphql-yoga";
import { describe, expect, it, vi } from "vitest";
import { importExample } from "../../support/docs.js";
import { abandonedCall, allOf, ask, eventsOf, post, startApollo, startYoga } from "../hosts/support.js";
import { bridgeOf, documentOf, returning, schemaOf } from "../support.js";
import { watchGeneratedCode } from "./support.js";

const TYPES = "type Query { book(n: Int): Book } type Book { title: String, pages: Int } type Subscription { n: Int }";
const WIRING = bridgeOf("Query.book", 'with shelf  o.title = "Tides"  o.pages <- shelf.pages');
const library = (options) => schemaOf(TYPES, WIRING, { tools: { shelf: returning({ pages: 7 }) }, ...options });

const QUERY = "{ book { title pages } }";
const ANSWER = { data: { book: { title: "Tides", pages: 7 } } };

const startCompiling = (schema, ...plugins) => startYoga(schema, { plugins: [useBridgeExecutor(), ...plugins] });

/** The first is the answer of Yoga's own executor, and the last that of ours, where it takes the operation. */
async function fourTimes(send) {
  const answers = [];
  while (answers.length < 4) answers.push(await send());
  for (const answer of answers) expect(answer).toEqual(answers[0]);
  return answers[0];
}

describe("useBridgeExecutor", () => {
  it("compiles an operation at its third request, and only then", async () => {
    const generated = watchGeneratedCode();
    const url = await startCompiling(library());
    const wasCompiled = [];
    await fourTimes(async () => {
      expect(await ask(url, QUERY)).toEqual(ANSWER);
      wasCompiled.push(generated.splice(0).length > 0);
    });
    expect(wasCompiled).toEqual([false, false, true, false]);
  });

  const fail = (thrown) => () => Promise.reject(thrown);
  it.each([
    ["an AggregateError", "String", fail(new AggregateError([new GraphQLError("a"), new Error("b")])), 2],
    ["a thrown string", "String", fail("secret"), 1],
    ["a critical error", "String", fail(new GraphQLError("stop", { extensions: { CRITICAL_ERROR: true } })), 1],
    ["a value that its scalar refuses", "Int", () => "secret", 1],
    ["a null that may not be", "String!", () => null, 1],
    [
      "an async iterable",
      "[Int]",
      async function* () {
        yield 1;
        throw new GraphQLError("dry");
      },
      1,
    ],
    ["a resolver that asks info for help", "[Int]", (_, __, ___, info) => info.getAsyncHelpers().promiseAll([1]), 0],
  ])("answers as Yoga does for %s", async (_, type, f, errorCount) => {
    const schema = schemaOf(`${TYPES} extend type Query { f: ${type} }`, WIRING, { resolvers: { Query: { f } } });
    const generated = watchGeneratedCode();
    const url = await startCompiling(schema);
    const answer = await fourTimes(() => ask(url, "{ book { title } f }"));
    expect(answer.errors ?? []).toHaveLength(errorCount);
    expect(JSON.stringify(answer)).not.toContain("secret");
    expect(generated).not.toEqual([]);
  });

  it("leaves a variable that is not valid to Yoga, with its status", async () => {
    const url = await startCompiling(library());
    const query = "query ($n: Int) { book(n: $n) { title } }";
    await fourTimes(() => ask(url, { query, variables: { n: 1 } }));
    expect((await post(url, { query, variables: { n: "x" } })).status).toBe(400);
  });

  it("leaves @defer and subscriptions to Yoga", async () => {
    const resolvers = {
      Subscription: {
        n: {
          subscribe: async function* () {
            yield { n: 1 };
          },
        },
      },
    };
    const url = await startCompiling(library({ resolvers }), useDeferStream());
    const deferred = await fourTimes(() => allOf(eventsOf(url, "{ book { title ... @defer { pages } } }")));
    expect(deferred[0]).toEqual({ data: { book: { title: "Tides" } }, hasNext: true });
    expect(await fourTimes(() => allOf(eventsOf(url, "subscription { n }")))).toEqual([{ data: { n: 1 } }]);
  });

  it.each(["before", "after"])("skips no plugin %s it that wraps the executor", async (place) => {
    const wrapped = vi.fn((execute, args) => execute(args));
    const wrapper = { onExecute: ({ executeFn, setExecuteFn }) => setExecuteFn((args) => wrapped(executeFn, args)) };
    const plugins = place === "before" ? [wrapper, useBridgeExecutor()] : [useBridgeExecutor(), wrapper];
    const url = await startYoga(library(), { plugins });
    expect(await fourTimes(() => ask(url, QUERY))).toEqual(ANSWER);
    expect(wrapped).toHaveBeenCalledTimes(4);
  });

  it("works with traces and limits", async () => {
    const url = await startCompiling(
      library({ trace: "basic" }),
      useBridgeTracing(),
      useQueryLimits({ maxAliases: 0 }),
    );
    const toolsOf = ({ extensions }) => extensions.traces.map(({ tool }) => tool);
    expect(await fourTimes(() => ask(url, QUERY).then(toolsOf))).toEqual(["shelf"]);
    const refused = await fourTimes(() => ask(url, "{ b: book { title } }"));
    expect(refused.errors[0].extensions.code).toBe("LIMIT_EXCEEDED");
  });

  it("runs the document that each request chooses", async () => {
    const [first, second] = ["A", "B"].map((title) => documentOf(bridgeOf("Query.book", `o.title = "${title}"`)));
    const url = await startCompiling(schemaOf(TYPES, ({ request }) => (request.headers.has("b") ? second : first)));
    const titleFor = async (headers) => (await ask(url, "{ book { title } }", { headers })).data.book.title;
    expect(await fourTimes(async () => [await titleFor({}), await titleFor({ b: "1" })])).toEqual(["A", "B"]);
  });

  it.each([
    ["alone", []],
    ["beside useExecutionCancellation", [useExecutionCancellation()]],
  ])("aborts the tools of a client that leaves, %s", async (_, plugins) => {
    const { tool, leave } = abandonedCall();
    let shelf = returning({ pages: 7 });
    const url = await startCompiling(library({ tools: { shelf: (...call) => shelf(...call) } }), ...plugins);
    await fourTimes(() => ask(url, QUERY));
    shelf = tool;
    await leave(url, QUERY);
    expect(tool.mock.calls[0][1].signal.aborted).toBe(true);
  });
});

it("the manual's Apollo Server runs compiled operations", async () => {
  const { optionsFor } = await importExample("docs/hosts.md", "apollo-executor", {
    before: `
      import { ApolloServerPluginCacheControlDisabled } from "@apollo/server/plugin/disabled";
      import { execute } from "bridgewire/compiler";
      class ApolloServer { constructor(options) { return options; } }
      export const optionsFor = (schema) => {`,
    after: "return server; };",
  });
  const generated = watchGeneratedCode();
  const url = await startApollo(optionsFor(library()));
  expect(await ask(url, QUERY)).toEqual(ANSWER);
  expect(generated.splice(0).join()).toContain('"Tides"');
  expect(await fourTimes(() => ask(url, QUERY))).toEqual(ANSWER);
  expect(generated).toEqual([]);
  const { errors } = await ask(url, { query: "query ($n: Int) { book(n: $n) { title } }", variables: { n: "x" } });
  expect(errors[0].extensions.code).toBe("BAD_USER_INPUT");
});
