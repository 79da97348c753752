import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, it, vi } from "vitest";
import { executeQuery, parseBridge } from "bridgewire";
import { exampleOf, importExample } from "../../support/docs.js";
import { faultsOf, queryRunner } from "./support.js";

const body = "{ with work memoize  with input as i  with output as o  work.n <- i.n  o.n <- work.n }";
const WIRING = `bridge Query.work ${body}\nbridge Mutation.work ${body}`;
const FIELDS = "{ a: work(n: 1) { n } b: work(n: 1) { n } c: work(n: 2) { n } }";

function batching() {
  return Object.assign(
    vi.fn(async (inputs) => inputs),
    { bridge: { batch: true } },
  );
}

it("shares batches and memoize within a query, and not between two", async () => {
  const work = batching();
  const run = queryRunner(WIRING, { work }, { context: {} });
  await Promise.all([run(FIELDS), run(FIELDS)]);
  expect(work.mock.calls.map(([inputs]) => inputs)).toEqual(Array(2).fill([{ n: 1 }, { n: 2 }]));
});

it("shares neither between the fields of a mutation", async () => {
  const work = batching();
  await queryRunner(WIRING, { work })(`mutation ${FIELDS}`);
  expect(work.mock.calls.map(([inputs]) => inputs)).toEqual([[{ n: 1 }], [{ n: 1 }], [{ n: 2 }]]);
});

it("ends each field of a mutation before it starts the next, also after a failure", async () => {
  const events = [];
  const work = async ({ n }) => {
    events.push(`start ${n}`);
    await nextTurn();
    events.push(`end ${n}`);
    if (n === 1) throw new Error("refused");
    return { n };
  };
  const { data } = await queryRunner(WIRING, { work })(`mutation { a: work(n: 1) { n } b: work(n: 2) { n } }`);
  expect(data).toEqual({ a: { n: null }, b: { n: 2 } });
  expect(events).toEqual(["start 1", "end 1", "start 2", "end 2"]);
});

it.each([
  ["signal", { signal: AbortSignal.abort() }, "ABORTED"],
  ["toolTimeoutMs", { toolTimeoutMs: 1 }, "TOOL_TIMEOUT"],
  ["maxToolCalls", { maxToolCalls: 0 }, "LIMIT_EXCEEDED"],
])("obeys %s", async (_, options, code) => {
  const run = queryRunner(WIRING, { work: () => new Promise(() => {}) });
  expect(faultsOf(await run("{ work }", options))).toEqual([["work", code]]);
});

it("gives tools the logger, wires the context, and the caller the traces", async () => {
  const document = parseBridge(`version 1.5
    bridge Query.me { with note  with context as c  with output as o  note.user <- c.user  o <- note }`);
  const note = ({ user }, { logger }) => (logger.info(user), user);
  const logger = { info: vi.fn() };
  const options = { document, query: "{ me }", tools: { note }, context: { user: "ada" }, logger, trace: "basic" };
  expect(await executeQuery(options)).toEqual({
    data: { me: "ada" },
    traces: [expect.objectContaining({ tool: "note" })],
  });
  expect(logger.info).toHaveBeenCalledWith("ada");
});

it("gives the result that the manual shows", async () => {
  const page = "docs/without-graphql.md";
  const before = `const text = ${JSON.stringify(exampleOf(page, "greeting"))};`;
  const { result } = await importExample(page, "query", { before, after: "export { result };" });
  expect(JSON.parse(JSON.stringify(result))).toEqual(JSON.parse(exampleOf(page, "result")));
});
