/** The `abortSignal` of graphql 17 reaches tools, and the abort with which it ends every response does not. */
import assert from "node:assert/strict";
import { getEventListeners } from "node:events";
import { it } from "node:test";
import { setImmediate as nextTurn } from "node:timers/promises";
import { bridgeTransform, parseBridge } from "bridgewire";
import { buildSchema, execute, experimentalExecuteIncrementally, parse } from "graphql";

const document = parseBridge(`version 1.5
  bridge Query.slow with hang
  bridge Query.broken with fail
  bridge Query.later with later
  bridge Query.audited {
    with hang
    with output as o
    force hang catch null
    o = "done"
  }`);

/** Starts a query. `signals` are those that the tool `hang`, which never answers, has been given. */
function start(query, { run = execute, directives = "", options, ...args } = {}) {
  const signals = [];
  const tools = {
    hang: (_, { signal }) => new Promise(() => signals.push(signal)),
    fail: () => Promise.reject(new Error("down")),
    later: () => nextTurn("late"),
  };
  const typeDefs = `${directives} type Query { slow: String, broken: String!, later: String, audited: String }`;
  const schema = bridgeTransform(buildSchema(typeDefs), document, { tools, toolTimeoutMs: 0, logger: {}, ...options });
  return { signals, result: run({ schema, document: parse(query), ...args }) };
}

const abortedOf = (signals) => signals.map(({ aborted }) => aborted);

for (const reason of [undefined, new Error("Too slow"), "gone"]) {
  for (const contextValue of [undefined, { request: new Request("http://127.0.0.1/") }]) {
    it(`aborts tools, given ${reason ?? "no reason"} and ${contextValue ? "a request" : "no context"}`, async () => {
      const caller = new AbortController();
      const { signals, result } = start("{ slow audited }", { abortSignal: caller.signal, contextValue });
      assert.deepEqual(abortedOf(signals), [false, false]);
      caller.abort(reason);
      await assert.rejects(result);
      assert.deepEqual(abortedOf(signals), [true, true]);
      assert.equal(signals[0].reason, caller.signal.reason);
    });
  }
}

it("still follows the signal of context.request, with one listener for all its executions", () => {
  const client = new AbortController();
  const contextValue = { request: { signal: client.signal } };
  const signals = [1, 2, 3].flatMap(() => start("{ slow }", { contextValue }).signals);
  assert.equal(getEventListeners(client.signal, "abort").length, 1);
  client.abort();
  assert.deepEqual(abortedOf(signals), [true, true, true]);
});

it("leaves the choice to a signalMapper", async () => {
  const caller = new AbortController();
  const options = { signalMapper: () => undefined };
  const { signals, result } = start("{ slow }", { abortSignal: caller.signal, options });
  caller.abort();
  await assert.rejects(result);
  assert.deepEqual(signals, [undefined]);
});

for (const [ending, query, data] of [
  ["is ready at once", "{ audited }", { audited: "done" }],
  ["waits for a tool", "{ audited later }", { audited: "done", later: "late" }],
  ["a non-null field's failure ends early", "{ audited slow broken }", null],
]) {
  it(`lets a forced call outlive a response that ${ending}`, async () => {
    const { signals, result } = start(query, { abortSignal: new AbortController().signal });
    assert.equal(JSON.stringify((await result).data), JSON.stringify(data));
    await nextTurn();
    assert.equal(signals[0].aborted, false);
  });
}

const incrementally = {
  run: experimentalExecuteIncrementally,
  directives: "directive @defer(if: Boolean! = true, label: String) on FRAGMENT_SPREAD | INLINE_FRAGMENT",
};

it("lets a forced call outlive the last payload of @defer", async () => {
  const { signals, result } = start("{ audited ... @defer { later } }", incrementally);
  const payloads = await Array.fromAsync((await result).subsequentResults);
  assert.match(JSON.stringify(payloads), /"later":"late"/);
  await nextTurn();
  assert.deepEqual(abortedOf(signals), [false]);
});

it("aborts the tool of a deferred field", async () => {
  const caller = new AbortController();
  const { signals, result } = start("{ later ... @defer { slow } }", { ...incrementally, abortSignal: caller.signal });
  const next = (await result).subsequentResults.next().catch(() => undefined);
  await nextTurn();
  assert.deepEqual(abortedOf(signals), [false]);
  caller.abort();
  await next;
  assert.deepEqual(abortedOf(signals), [true]);
});
