import { describe, expect, it, vi } from "vitest";
import { mergeBridgeDocuments, parseBridge } from "bridgewire";
import { collect, ECHO, failuresOf, tryScenario } from "./support.js";

const CALL = "with test.multitool as t  with input as i  with output as o  t <- i  o.a <- t.a";
const everywhere = (pattern) => ({ ...standalone(pattern), graphql: expect.stringMatching(pattern) });
const standalone = (pattern) => ({
  interpreter: expect.stringMatching(pattern),
  compiler: expect.stringMatching(pattern),
});

it("registers each scenario for three engines, a round trip and the coverage", () => {
  const scenarios = { "Query.q": { one: { assertData: 1 } } };
  expect([...collect({ bridge: `version 1.5\nbridge Query.q { ${ECHO} }`, scenarios }).keys()]).toEqual([
    "survives parse, serialise, parse",
    "Query.q > one > interpreter",
    "Query.q > one > compiler",
    "Query.q > one > graphql",
    "Query.q > takes every branch",
  ]);
});

describe("assertData", () => {
  const compare = (value, assertData) => tryScenario(ECHO, { input: { value }, assertData });

  it.each([
    ["only the keys that are named, at any depth", { a: 1, b: [{ c: 2, d: 3 }] }, { b: [{ c: 2 }] }],
    ["undefined with a key that is absent", { a: 1 }, { b: undefined, toString: undefined }],
    ["dates by their time", { at: new Date(5) }, { at: new Date(5) }],
    ["a class's getters", new URL("http://localhost/a"), { pathname: "/a" }],
    ["null", null, null],
    ["a falsy result", 0, 0],
  ])("compares %s", async (_, value, expected) => {
    expect(await compare(value, expected)).toEqual({});
  });

  it.each([
    ["another value", { a: 1 }, { a: 2 }],
    ["another type", { a: 1 }, { a: "1" }],
    ["a longer list", [1, 2], [1]],
    ["a shorter list", [{ a: 1 }], [{ a: 1 }, {}]],
    ["an absent key taken for null", { b: 1 }, { a: null }],
    ["null taken for an object", { a: null }, { a: {} }],
    ["a list taken for an object", [], {}],
    ["another date", new Date(5), new Date(6)],
    ["a truthy result taken for a falsy one", 1, 0],
  ])("fails on every engine for %s", async (_, value, expected) => {
    expect(await compare(value, expected)).toEqual(everywhere(/not as assertData says/));
  });

  it("shows a diff of the keys that are compared", async () => {
    const { compiler } = await compare({ name: "Ada", other: "unnamed" }, { name: "Eve" });
    expect(compiler).toMatch(/\+ +name: 'Ada'.*\n.*- +name: 'Eve'/);
    expect(compiler).not.toContain("unnamed");
  });

  it("gives a function the same data on each engine, and the engine's name", async () => {
    const assertData = vi.fn();
    const value = { rows: [{ a: 1 }, { b: null }] };
    await compare(value, assertData);
    expect(assertData.mock.calls).toStrictEqual(
      ["interpreter", "compiler", "graphql"].map((engine) => [value, { engine }]),
    );
  });

  it("fails if the function rejects or returns false", async () => {
    expect(await compare(1, () => Promise.reject(new Error("late")))).toEqual(everywhere(/late/));
    expect(await compare(1, (data) => data === 2)).toEqual(everywhere(/assertData returned false for 1/));
  });

  it("judges what GraphQL gave, not what the interpreter did", async () => {
    let calls = 0;
    const options = { tools: { next: () => ({ n: Math.max(2, ++calls) }) } };
    const failures = await tryScenario("with next  with output as o  o.n <- next.n", { assertData: { n: 2 } }, options);
    expect(failures).toEqual({ graphql: expect.stringMatching(/n: 3/) });
  });
});

describe("assertError", () => {
  const input = { _error: "boom" };

  it("matches the name and the message, with a global pattern too", async () => {
    expect(await tryScenario(CALL, { input, assertError: /^BridgeRuntimeError boom$/g })).toEqual({});
  });

  it("fails for another error, showing both", async () => {
    const failures = await tryScenario(CALL, { input, assertError: /bang/ });
    expect(failures).toMatchObject(standalone(/BridgeRuntimeError boom[^]*\/bang\//));
  });

  it("fails if the run succeeds", async () => {
    expect(await tryScenario(CALL, { input: { a: 1 }, assertError: /./ })).toEqual(
      everywhere(/but the run gave { a: 1 }/),
    );
  });

  it("is needed for a run that fails, which is shown with its line", async () => {
    expect(await tryScenario(CALL, { input, assertTraces: 1 })).toEqual(everywhere(/boom\n +--> <bridge>:3:/));
  });

  it("gives a function the error with its traces", async () => {
    const assertError = (error) => expect(error.traces).toMatchObject([{ error: "boom" }]);
    expect(await tryScenario(CALL, { input, assertError })).toEqual({});
  });

  it("sees a call that outlasts toolTimeoutMs", async () => {
    const options = { tools: { test: { multitool: () => new Promise(() => {}) } }, toolTimeoutMs: 1 };
    expect(await tryScenario(CALL, { assertError: /timed out after 1ms/ }, options)).toEqual({});
  });
});

describe("assertTraces and assertLogs", () => {
  it("counts calls, and names them when the count is wrong", async () => {
    expect(await tryScenario(CALL, { assertTraces: 1 })).toEqual({});
    expect(await tryScenario(CALL, { assertTraces: 0 })).toEqual(standalone(/calls \(test.multitool\)[^]*1 !== 0/));
  });

  it("gives a function the full traces", async () => {
    const assertTraces = vi.fn();
    await tryScenario(CALL, { input: { a: 1, _b: 2 }, assertTraces });
    expect(assertTraces.mock.calls[1][0]).toMatchObject([{ input: { a: 1, _b: 2 }, output: { a: 1 } }]);
  });

  it("counts a forced call that the run does not wait for", async () => {
    const body = "with test.async.multitool as t  with output as o  force t catch null  o.a = 1";
    expect(await tryScenario(body, { assertTraces: 1 })).toEqual({});
  });

  it("matches a pattern against the log's lines, and gives a function its entries", async () => {
    const failing = { input: { _error: "boom" }, assertError: /boom/ };
    expect(await tryScenario(CALL, { ...failing, assertLogs: /^error: .*err: 'boom'.* tool failed$/ })).toEqual({});
    expect(await tryScenario(CALL, { assertLogs: /failed/ })).toEqual(standalone(/log does not match/));
    const assertLogs = vi.fn();
    await tryScenario(CALL, { ...failing, assertLogs });
    expect(assertLogs.mock.calls[1][0]).toMatchObject([
      { level: "error", args: [{ err: "boom" }, expect.any(String)] },
    ]);
  });
});

describe("what a scenario runs with", () => {
  it("lays its tools and context over the test's", async () => {
    const body = "with a  with b  with context as c  with output as o  o.a <- a  o.b <- b  o.c <- c";
    const scenario = { tools: { b: () => 3 }, context: { y: 3 }, allowDowngrade: true };
    const options = { tools: { a: () => 1, b: () => 2 }, context: { x: 1, y: 2 } };
    expect(await tryScenario(body, { ...scenario, assertData: { a: 1, b: 3, c: { x: 1, y: 3 } } }, options)).toEqual(
      {},
    );
  });

  it("calls, on no engine, a tool that its fields do not need", async () => {
    const unneeded = vi.fn();
    const body = "with unneeded  with output as o  o.a.b = 1  o.a.c <- unneeded  o.d <- unneeded";
    const assertData = (data) => expect(data).toStrictEqual({ a: { b: 1 } });
    expect(await tryScenario(body, { fields: ["a.b"], assertData }, { tools: { unneeded } })).toEqual({});
    expect(unneeded).not.toHaveBeenCalled();
  });

  it.each([
    ["a stored document", JSON.parse(JSON.stringify(parseBridge(`version 1.5\nbridge Query.q { ${ECHO} }`)))],
    ["instructions", parseBridge(`version 1.5\nbridge Query.q { ${ECHO} }`).instructions],
    ["classic text", "bridge Query.q {\n  with input as i\n  a <- i.value.a\n}"],
  ])("takes %s", async (_, bridge) => {
    const scenarios = { "Query.q": { one: { input: { value: { a: 1 } }, assertData: { a: 1 } } } };
    expect(await failuresOf({ bridge, scenarios })).toEqual({});
  });
});

describe("coverage", () => {
  const bridge = `version 1.5
bridge Query.q {
  with test.multitool as t
  with input as i
  with output as o
  t <- i
  o.a <- t.a
    ?? "none"
}`;
  const given = { input: { a: 1 }, assertData: { a: 1 } };
  const absent = { assertData: { a: "none" } };
  const failing = { input: { _error: "boom" }, assertError: /boom/ };
  const complete = { "Query.q": { given, absent, failing } };

  it("passes when the scenarios, failing ones too, take every branch between them", async () => {
    expect(await failuresOf({ bridge, scenarios: complete })).toEqual({});
  });

  it("names and shows the line of each branch that none takes", async () => {
    expect(await failuresOf({ bridge, scenarios: { "Query.q": { given } } })).toEqual({
      "Query.q > takes every branch": `No scenario takes 2 of the 4 branches of Query.q, on lines 7, 8.

line 7: the first source fails (a/primary/error)
 7 |   o.a <- t.a
   |   ^^^^^^^^^^

line 8: the fallback after ?? (a/fallback:0)
 8 |     ?? "none"
   |        ^^^^^^`,
    });
  });

  it("runs the scenarios itself if their tests were filtered out", async () => {
    await expect(
      collect({ bridge, scenarios: complete }).get("Query.q > takes every branch")(),
    ).resolves.toBeUndefined();
  });

  it("holds for a bridge with no scenarios, unless `coverage` leaves it out", async () => {
    const other = parseBridge("version 1.5\nbridge Query.r { with output as o  o.a = 1 }", { filename: "r.bridge" });
    const options = { bridge: mergeBridgeDocuments(parseBridge(bridge), other), scenarios: complete };
    expect(await failuresOf(options)).toEqual({
      "Query.r > takes every branch": expect.stringContaining("r.bridge:2:"),
    });
    expect(await failuresOf({ ...options, coverage: ["Query.q"] })).toEqual({});
    expect(await failuresOf({ ...options, coverage: false })).toEqual({});
  });
});

describe("a test that is not valid is refused before anything is registered", () => {
  const bridge = `version 1.5\nbridge Query.user { ${ECHO} }`;

  it.each([
    [{ assertDate: 1 }, /scenario "one" of Query.user has an unknown key "assertDate". Did you mean "assertData"/],
    [{ input: {} }, /scenario "one" of Query.user asserts nothing/],
    [{ assertData: undefined }, /asserts nothing/],
    [{ assertData: 1, assertError: /x/ }, /both assertData and assertError/],
    [{ assertError: "boom" }, /needs a regular expression or a function as "assertError", but has 'boom'/],
    [{ assertTraces: -1 }, /needs a count of calls or a function/],
    [{ assertData: 1, fields: "a" }, /needs a list of paths as "fields"/],
    [null, /must be an object, but is null/],
  ])("for the scenario %o", (scenario, message) => {
    expect(() => collect({ bridge, scenarios: { "Query.user": { one: scenario } } })).toThrow(message);
  });

  it.each([
    [{ scenarios: { "Query.usr": {} } }, /no such bridge. Did you mean "Query.user"/],
    [{ scenarios: { "Query.user": { assertData: {} } } }, /"Query.user" must map names to scenarios/],
    [{ coverage: ["Nothing.near"] }, /no such bridge. It has: Query.user/],
    [{ tool: {} }, /unknown key "tool". Did you mean "tools"/],
    [{ bridge: undefined }, /needs "bridge"/],
    [{ bridge: Buffer.from(bridge) }, /needs text or a document as "bridge"/],
    [{ bridge: "version 1.5\nbridge {" }, /line 2/i],
    [{ runner: {} }, /needs an object with describe and it/],
  ])("for options %#", (options, message) => {
    expect(() => collect({ bridge, scenarios: {}, ...options })).toThrow(message);
  });
});

describe("timeout", () => {
  const body = "with wait  with output as o  o.a <- wait.a";
  const untilAborted = (_, { signal }) => new Promise((_, reject) => signal.addEventListener("abort", reject));

  it.each([0, 5])("aborts the run on each engine after %i ms", async (timeout) => {
    const scenario = { timeout, tools: { wait: untilAborted }, assertError: /abort/i };
    expect(await tryScenario(body, scenario)).toEqual({});
  });

  it("leaves alone a run that ends in time", async () => {
    const scenario = { timeout: 60_000, tools: { wait: async () => ({ a: 1 }) }, assertData: { a: 1 } };
    expect(await tryScenario(body, scenario)).toEqual({});
  });
});
