/** What differs between versions of graphql and Yoga, tried on those that are installed beside this file. */
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { after, it } from "node:test";
import { bridgeTransform, parseBridge, useQueryLimits } from "bridgewire";
import { createSchema, createYoga } from "graphql-yoga";

const typeDefs = `
  type Query { report: Report, door(key: String): Door, vault(code: Int): Int }
  type Report { fine: Int, thrown: String, broken: String, upstream: String }
  type Door { colour: String, key: String }
  type Subscription { tick: Tick }
  type Tick { event: Int, first: Int, second: Int }`;

const document = parseBridge(`version 1.5
  bridge Query.report {
    with broken
    with std.httpCall as down
    with context as ctx
    with output as o
    down.baseUrl <- ctx.downUrl
    o.fine = 1
    o.thrown <- ctx.nothing ?? throw "Sold out"
    o.broken <- broken.text
    o.upstream <- down.text
  }
  bridge Query.door {
    with input as i
    with output as o
    o.colour = "red"
    o.key <- i.key ?? panic "No key"
  }
  bridge Query.vault with count
  bridge Subscription.tick {
    with parent as p
    with output as o
    o.event <- p.event
  }
  bridge Tick.first { with ticket  with output as o  o <- ticket }
  bridge Tick.second { with ticket  with output as o  o <- ticket }
  define ticket { with count memoize  with output as o  o <- count }`);

async function listen(handler) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

async function* subscribe() {
  yield* [{ event: 1 }, { event: 2 }];
}

const positiveCode = {
  "~standard": {
    version: 1,
    vendor: "test",
    validate: (value) => (value.code > 0 ? { value } : { issues: [{ message: "Too low", path: ["code"] }] }),
  },
};

/** Starts a gateway. Gives ways to ask it, and how often its tool `count` has been called. */
async function serve(limits) {
  let calls = 0;
  const schema = bridgeTransform(
    createSchema({ typeDefs, resolvers: { Subscription: { tick: { subscribe } } } }),
    document,
    {
      tools: { count: async () => ++calls, broken: () => Promise.reject(new Error("The password is wrong")) },
      guards: { "Query.vault": { input: positiveCode, policy: ({ args }) => args.code === 7 } },
    },
  );
  const downUrl = await listen((_, response) => response.writeHead(503).end());
  const plugins = limits ? [useQueryLimits(limits)] : [];
  const origin = await listen(createYoga({ schema, context: { downUrl }, plugins, logging: false }));
  const post = (query, variables, accept = "application/json") =>
    fetch(`${origin}/graphql`, {
      method: "POST",
      headers: { "content-type": "application/json", accept },
      body: JSON.stringify({ query, variables }),
    });
  return { post, ask: async (...request) => (await post(...request)).json(), calls: () => calls };
}

const codesOf = ({ errors }) => errors.map((error) => error.extensions.code);

it("masks a tool's own message, and passes an author's and an upstream's error", async () => {
  const { data, errors } = await (await serve()).ask("{ report { fine thrown broken upstream } }");
  const at = (field) => errors.find(({ path }) => path[1] === field);
  assert.deepEqual(data, { report: { fine: 1, thrown: null, broken: null, upstream: null } });
  assert.deepEqual([at("thrown").message, at("thrown").extensions.code], ["Sold out", "BRIDGE_THROW"]);
  assert.deepEqual(at("upstream").extensions, { code: "UPSTREAM_ERROR", status: 503 });
  assert.equal(at("broken").message, "Unexpected error.");
  assert.doesNotMatch(JSON.stringify(errors), /password/);
});

it("shares a memo within an event of a subscription, and not between two", async () => {
  const response = await (await serve()).post("subscription { tick { event first second } }", {}, "text/event-stream");
  const events = [...(await response.text()).matchAll(/^data: (\{.*)$/gm)].map(([, json]) => JSON.parse(json));
  assert.deepEqual(events, [
    { data: { tick: { event: 1, first: 1, second: 1 } } },
    { data: { tick: { event: 2, first: 2, second: 2 } } },
  ]);
});

it("does not evaluate a panic that a variable skips", async () => {
  const { ask } = await serve();
  const query = "query ($skip: Boolean!) { door { colour key @skip(if: $skip) } }";
  assert.deepEqual(await ask(query, { skip: true }), { data: { door: { colour: "red" } } });
  const panicked = await ask(query, { skip: false });
  assert.deepEqual([panicked.data, codesOf(panicked)], [{ door: null }, ["BRIDGE_PANIC"]]);
});

it("runs no tool for a field that its guard refuses, and answers its siblings", async () => {
  const { ask, calls } = await serve();
  const denied = await ask("{ vault(code: 1) door { colour } }");
  assert.deepEqual([denied.data, codesOf(denied)], [{ vault: null, door: { colour: "red" } }, ["AUTH_DENIED"]]);
  assert.deepEqual(codesOf(await ask("{ vault(code: -1) }")), ["INPUT_VALIDATION_ERROR"]);
  assert.equal(calls(), 0);
  assert.deepEqual(await ask("{ vault(code: 7) }"), { data: { vault: 1 } });
});

it("refuses a query or subscription over its limits, as the variables make it, before a tool runs", async () => {
  const { ask, post, calls } = await serve({ maxCost: 15, introspection: false });
  const query = "query ($both: Boolean!) { vault(code: 7) again: vault(code: 7) @include(if: $both) }";
  assert.deepEqual(codesOf(await ask(query, { both: true })), ["LIMIT_EXCEEDED"]);
  assert.deepEqual(codesOf(await ask("{ __schema { description } }")), ["LIMIT_EXCEEDED"]);
  const stream = await post("subscription { tick { first second } }", {}, "text/event-stream");
  assert.match(await stream.text(), /LIMIT_EXCEEDED/);
  assert.equal(calls(), 0);
  assert.deepEqual(await ask(query, { both: false }), { data: { vault: 1 } });
});
