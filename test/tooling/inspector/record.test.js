import { setTimeout as pause } from "node:timers/promises";
import { useDeferStream } from "@graphql-yoga/plugin-defer-stream";
import { executeBridge } from "bridgewire";
import { execute as executeCompiled, useBridgeExecutor } from "bridgewire/compiler";
import { useBridgeInspector } from "bridgewire/inspector";
import { execute, parse } from "graphql";
import { describe, expect, it } from "vitest";
import { Explainer } from "../../../src/tooling/inspector/explain.js";
import { Recorder } from "../../../src/tooling/inspector/recorder/recorder.js";
import { randomApi } from "../../graphql/executor/random-api.js";
import { SEARCH, seeds } from "../../support/effort.js";
import { startInspected, textsIn } from "./support.js";

const targetOf = ({ url }) => url.replace(/^http:\/\/[^/]+/, "");

/** What the page shows for a field: the words, the first line of each wire, and each call. */
function originOf(record, dotted) {
  const path = dotted.split(".").map((key) => (/^\d+$/.test(key) ? Number(key) : key));
  const { summary, details, source } = new Explainer(record).explain(path);
  const lineOf = ({ block, startLine }) => record.wiring[block].lines.find(({ number }) => number === startLine);
  const textOf = ({ pieces }) => pieces.map(({ text }) => text).join("");
  const nameOf = ({ tool, requests }) => (requests[0] ? targetOf(record.requests[requests[0].request]) : tool);
  return {
    why: [summary, ...details].join(" "),
    wires: source?.wires.map((wire) => textOf(lineOf(record.wires[wire])).trim()),
    calls: source?.calls.map((call) => nameOf(record.calls[call])),
  };
}

describe("the calls of a record", () => {
  const rows = (value) => ({
    typeDefs: "type Query { rows(ids: [Int]): [Row] } type Row { name: String }",
    wiring: `bridge Query.rows <- input.ids[] as id {\n${value}\n}`,
  });
  const ROWS = "{ rows(ids: [1, 2, 1]) { name } }";

  it("show one request for a batch, and which calls joined it", async () => {
    const { recordOf } = await startInspected({
      ...rows('.name <- api(get: "/users", query.id: id, batch: { param: "id", key: "id" }).name'),
      upstream: () => [{ id: 1, name: "Ada" }],
    });
    const { calls, requests } = await recordOf(ROWS);
    expect(requests).toMatchObject([
      { method: "GET", batchedWith: 2, reply: { body: { text: '[{"id":1,"name":"Ada"}]' } } },
    ]);
    expect(targetOf(requests[0])).toBe("/users?id=1&id=2");
    const joined = [{ request: 0, joined: "batch" }];
    expect(calls.map((call) => call.requests)).toEqual([[{ request: 0 }], joined, joined]);
  });

  it("show which calls shared a request, also one that got no reply", async () => {
    const { recordOf } = await startInspected({
      ...rows('.name <- api(get: "/users/{id}", timeoutMs: 20).name'),
      upstream: () => new Promise(() => {}),
    });
    const { calls, requests } = await recordOf(ROWS);
    expect(requests.map((request) => [targetOf(request), request.reply, request.sharedWith])).toEqual([
      ["/users/1", undefined, 1],
      ["/users/2", undefined, undefined],
    ]);
    expect(calls[2]).toMatchObject({ requests: [{ request: 0, joined: "shared" }], error: expect.any(String) });
  });

  it("show a cache hit, with the reply and no timing", async () => {
    const { recordOf, upstream } = await startInspected({
      ...rows('.name <- api(get: "/users/{id}", cache: 60).name'),
      upstream: () => ({ name: "Ada" }),
    });
    expect((await recordOf("{ rows(ids: [1]) { name } }")).requests[0].timing).toBeDefined();
    const [hit] = (await recordOf("{ rows(ids: [1]) { name } }")).requests;
    expect([hit.timing, hit.reply.body.text, upstream.seen.length]).toEqual([undefined, '{"name":"Ada"}', 1]);
  });

  it("show each retry, and do not take a redirect for one", async () => {
    const replies = [[503, {}], [302, {}, { location: "/moved" }], { name: "Ada" }];
    const { recordOf } = await startInspected({
      ...rows('.name <- api(get: "/users/{id}", retries: 2).name'),
      upstream: () => replies.shift(),
    });
    const { requests } = await recordOf("{ rows(ids: [1]) { name } }");
    expect(requests.map((request) => [targetOf(request), request.reply.status, request.timing.retry])).toEqual([
      ["/users/1", 503, 0],
      ["/users/1", 302, 1],
      ["/moved", 200, 1],
    ]);
  });

  it.each([
    ["maxConcurrency", "", { maxConcurrency: 1 }],
    ["a tool's limit", ", limit.concurrency: 1", undefined],
  ])("show the time in the queue of %s", async (_, setting, http) => {
    const { recordOf } = await startInspected({
      ...rows(`.name <- api(get: "/users/{id}"${setting}).name`),
      http,
      upstream: () => pause(5),
    });
    const [first, second] = (await recordOf(ROWS)).requests.map(({ timing }) => timing);
    expect(second.queuedAt).toBeLessThan(first.endedAt);
    expect(second.sentAt).toBeGreaterThan(first.sentAt + 4);
  });

  it("show a batch tool's call once, and each field finds it", async () => {
    const users = Object.assign((inputs) => inputs.map(({ id }) => `user ${id}`), { bridge: { batch: true } });
    const record = await (await startInspected({ ...rows(".name <- users(id: id)"), tools: { users } })).recordOf(ROWS);
    expect(record.calls).toMatchObject([{ tool: "users", batchSize: 3, output: ["user 1", "user 2", "user 1"] }]);
    expect(originOf(record, "rows.2.name").calls).toEqual(["users"]);
  });

  it("lead each reader of a memoized call to the call that answered it", async () => {
    const { recordOf } = await startInspected({
      ...rows("with user memoize\nuser.id <- id\n.name <- user"),
      tools: { user: async ({ id }) => `user ${id}` },
    });
    const { calls, fields } = await recordOf(ROWS);
    expect(calls.map(({ input, sharedWith }) => [input.id, sharedWith])).toEqual([
      [1, 1],
      [2, undefined],
    ]);
    expect(fields.filter(({ path }) => path.length === 3).map((field) => field.calls)).toEqual([[0], [1], [0]]);
  });
});

const SHOP = {
  typeDefs: `
    type Query { item: Item, strict: Strict, plain: String }
    type Strict { rating: Int! }
    type Item {
      name: String, label: String, rating: Int, safe: Int, typo: String, empty: String, unwired: String, unasked: String
      shout: String, hushed: String, maker: Maker, parts: [Part], whole: Int
    }
    type Maker { name: String, city: String }
    type Part { id: Int, stock: Int }`,
  wiring: `
bridge Query.item {
  alias item <- api(get: "/item")
  output.name <- item.title
  output.label <- item.title ?? api(get: "/labels").first
  output.rating <- api(get: "/ratings").average
  output.safe <- api(get: "/ratings").average catch null
  output.typo <- item.titel
  output.empty <- item.nothing
  output.hushed <- item.title
  output.unasked <- api(get: "/unasked").text
  output.maker <- item.maker
  output.parts <- item.parts[] as part {
    .id <- part.id
  }
  alias stocks <- item.parts[] as part {
    .left <- stockOf(id: part.id)
  }
  output.whole <- stocks[1].left
}
bridge Part.stock <- stockOf(id: parent.id)
bridge Query.strict {
  output.rating <- api(get: "/ratings").average
}
define stockOf <- api(get: "/stock/{input.id}").units`,
  resolvers: { Query: { plain: () => null }, Item: { shout: ({ name }) => `${name}!`, hushed: () => null } },
  requires: { "Item.shout": ["name"], "Item.hushed": ["hushed"] },
  upstream: ({ url: { pathname } }) =>
    ({
      "/item": { title: "Tea", nothing: null, maker: { name: "Uji" }, parts: [{ id: 1 }, { id: 2 }] },
      "/ratings": [503, {}],
    })[pathname] ?? { units: 7 },
};
const EVERYTHING = `{
  item { title: name label rating safe typo empty unwired shout hushed maker { name city } parts { id stock } whole }
  strict { rating }
  plain
}`;

describe("the wiring of a record", () => {
  it("dims the wires and the fallbacks that did not run, and marks those that failed", async () => {
    const record = await (await startInspected(SHOP)).recordOf("{ item { label rating safe parts { id } } }");
    expect(record.wiring.map(({ name, file }) => `${name} ${file}`)).toEqual([
      "Query.item test.bridge",
      "api test.bridge",
    ]);
    expect(textsIn(record, "skipped")).toEqual([
      "output.name <- item.title",
      'api(get: "/labels").first',
      "output.typo <- item.titel",
      "output.empty <- item.nothing",
      "output.hushed <- item.title",
      'output.unasked <- api(get: "/unasked").text',
      "output.maker <- item.maker",
      "alias stocks <- item.parts[] as part {",
      ".left <- stockOf(id: part.id)",
      "}",
      "output.whole <- stocks[1].left",
    ]);
    // The call's argument is a wire of its own, which did not fail.
    expect(textsIn(record, "failed")).toEqual(["output.rating <- api().average"]);
    expect(textsIn(record, "caught")).toEqual(["api().average"]);
  });
});

describe("a field of the result", () => {
  const ALIAS = 'alias item <- api(get: "/item")';

  it("leads to its wires and its calls", async () => {
    const record = await (await startInspected(SHOP)).recordOf(EVERYTHING);
    expect(originOf(record, "item.title")).toMatchObject({
      wires: ["output.name <- item.title", ALIAS],
      calls: ["/item"],
    });
    expect(originOf(record, "item.label").calls).toEqual(["/item"]);
    expect(originOf(record, "item.shout").wires).toEqual(["output.name <- item.title", ALIAS]);
    expect(originOf(record, "item.maker.name").wires).toEqual(["output.maker <- item.maker", ALIAS]);
    expect(originOf(record, "item.parts.1.id").calls).toEqual(["/item"]);
    expect(originOf(record, "item.parts.0.stock").calls).toEqual(["/stock/1"]);
    expect(originOf(record, "item.parts.1.stock").calls).toEqual(["/stock/2"]);
    expect(originOf(record, "item.whole").calls).toContain("/stock/2");
    expect(record.calls.at(-1).needs).toEqual([0]);
  });

  it("says why it is null", async () => {
    const record = await (await startInspected(SHOP)).recordOf(EVERYTHING);
    const paths = ["rating", "safe", "typo", "empty", "unwired", "hushed", "maker.city"].map((name) => `item.${name}`);
    expect([...paths, "strict", "plain"].map((path) => originOf(record, path).why)).toEqual([
      "It is null because its wire failed. UPSTREAM_ERROR: The upstream answered with status 503",
      "It is null because something failed, and its wire absorbed the failure. The upstream answered with status 503",
      expect.stringMatching(/^It is null because its wire found no such key in the data\. .*Did you mean "title"\?$/),
      "It is null because its wire gave null.",
      "It is null because no wire writes it.",
      "Its wiring gave a value, but a resolver or a guard made it null.",
      "It has no wire of its own. It is null or missing in the data of item.maker.",
      "It is null because strict.rating may not be null, and its wire failed. UPSTREAM_ERROR: The upstream answered with status 503",
      "No wire was seen for it: a resolver answers it, or the record is incomplete.",
    ]);
    expect(originOf(record, "strict").calls).toEqual(["/ratings"]);
  });

  it("finds its wire when a rename spells it", async () => {
    const { recordOf } = await startInspected({
      typeDefs: "type Query { user: User } type User { firstName: String }",
      wiring: 'rename * as snake_case\nbridge Query.user {\n  output.firstName <- api(get: "/me").name\n}',
      upstream: () => ({ name: "Ada" }),
    });
    expect(originOf(await recordOf("{ user { firstName } }"), "user.firstName").calls).toEqual(["/me"]);
  });
});

describe("under other executors", () => {
  it("the picture is the same with the compiled one", async () => {
    const pictureWith = async (plugins) => {
      const { recordOf } = await startInspected({ ...SHOP, plugins });
      for (let run = 0; run < 3; run++) await recordOf(EVERYTHING);
      const record = await recordOf(EVERYTHING);
      const origins = Object.fromEntries(record.fields.map(({ path }) => [path, originOf(record, path.join("."))]));
      return [record.data, record.wiring, origins];
    };
    expect(await pictureWith([useBridgeExecutor(), useBridgeInspector()])).toEqual(await pictureWith());
  });

  it("the option executeBridge shows the calls, and says that the wires are not seen", async () => {
    const record = await (await startInspected({ ...SHOP, executeBridge })).recordOf("{ item { rating } }");
    expect(record.requests.map(targetOf)).toEqual(["/ratings"]);
    expect(originOf(record, "item").why).toMatch(/status 503/);
    expect(record.leftOut).toEqual([expect.stringContaining("executeBridge")]);
  });

  it("deferred and streamed parts make one record", async () => {
    const { post, newest } = await startInspected({ ...SHOP, plugins: [useDeferStream(), useBridgeInspector()] });
    const query = "{ item { name ... @defer { rating } parts @stream(initialCount: 1) { stock } } }";
    await (await post(query, undefined, { accept: "multipart/mixed" })).text();
    const record = await newest();
    expect(record.data).toEqual({ item: { name: "Tea", rating: null, parts: [{ stock: 7 }, { stock: 7 }] } });
    expect(originOf(record, "item.rating").why).toMatch(/status 503/);
  });

  it("each event of a subscription has a record", async () => {
    const { post, list, read } = await startInspected({
      typeDefs: "type Query { a: Int } type Subscription { part: Part } type Part { stock: Int }",
      wiring: 'bridge Part.stock <- api(get: "/stock/{parent.id}").units',
      resolvers: {
        Subscription: {
          part: { subscribe: () => ReadableStream.from([{ part: { id: 1 } }, { part: { id: 2 } }]).values() },
        },
      },
    });
    await (await post("subscription { part { stock } }", undefined, { accept: "text/event-stream" })).text();
    const records = await Promise.all((await list()).map(({ id }) => read(`operations/${id}`)));
    expect(records.map(({ kind, requests }) => [kind, ...requests.map(targetOf)])).toEqual([
      ["subscription", "/stock/2"],
      ["subscription", "/stock/1"],
    ]);
  });
});

it("operations that overlap each keep their own calls", async () => {
  const { post, list, read } = await startInspected({
    typeDefs: "type Query { get(id: Int): Int }",
    wiring: 'bridge Query.get <- api(get: "/{input.id}").id',
    upstream: ({ url }) => pause(5, { id: Number(url.pathname.slice(1)) }),
  });
  await Promise.all([1, 2, 3].map((id) => post(`{ get(id: ${id}) }`)));
  const records = await Promise.all((await list()).map(({ id }) => read(`operations/${id}`)));
  expect(records.map(({ data, requests }) => `${data.get} ${requests.map(targetOf)}`).sort()).toEqual([
    "1 /1",
    "2 /2",
    "3 /3",
  ]);
});

it("recording changes no data, error or call of random APIs, and gives plain JSON", SEARCH, async () => {
  for (const seed of seeds(20)) {
    const { source, variableValues, build, story } = randomApi(seed);
    const run = async (executor, isRecorded) => {
      const [{ schema, calls }, contextValue] = [build(), {}];
      const recorder = isRecorded && new Recorder(contextValue);
      const result = await executor({ schema, document: parse(source), variableValues, contextValue });
      const record = recorder && recorder.finish({ query: source, variables: variableValues }, result);
      for (let seen = -1; seen < calls.length; await pause(1)) seen = calls.length;
      if (record) expect(JSON.parse(JSON.stringify(record)), story).toEqual(record);
      return {
        data: JSON.stringify(result.data),
        errors: result.errors?.map((error) => JSON.stringify(error)).sort(),
        calls,
      };
    };
    expect(await run(seed % 2 ? execute : executeCompiled, true), story).toEqual(await run(execute, false));
  }
});
