import { bridgeTransform, executeBridge } from "bridgewire";
import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import { asUser, codesOf, documentOf, schemaOf, yogaClient } from "./support.js";

const TYPES = "type Query { doc: Doc } type Doc { title: String, body(page: Int): String, extra: String }";
const WIRES = "o.title <- meta.title  o.ownerId <- meta.owner  o.hidden <- flags.hidden  o.body <- text.body";
const bridgeWith = (more = "") =>
  `bridge Query.doc { with meta  with flags  with text  with output as o  ${WIRES}  ${more} }`;
const isOwner = ({ parent, context }) => parent.ownerId === context.user;

function setUp(guard, { bridges = bridgeWith(), tools: replaced, ...options } = {}) {
  const tools = {
    meta: vi.fn(async () => ({ title: "T", owner: "ada" })),
    flags: vi.fn(() => new Promise((resolve) => setImmediate(resolve, { hidden: true }))),
    text: vi.fn(async () => ({ body: "B" })),
    ...replaced,
  };
  return { tools, query: yogaClient(schemaOf(TYPES, bridges, { tools, guards: { "Doc.body": guard }, ...options })) };
}

describe("a policy below a bridged field", () => {
  it("waits for the keys that it reads, and fetches no others", async () => {
    const { query, tools } = setUp({ policy: isOwner });
    expect(codesOf(await query("{ doc { body } }", asUser("bob")))).toEqual(["doc.body: AUTH_DENIED"]);
    expect(tools.text).not.toHaveBeenCalled();
    expect(await query("{ doc { body } }", asUser("ada"))).toEqual({ data: { doc: { body: "B" } } });
    expect(tools.flags).not.toHaveBeenCalled();
  });

  it.each([
    ({ parent }) => !parent.hidden,
    ({ parent }) => !("hidden" in parent),
    ({ parent }) => !Object.hasOwn(parent, "hidden"),
    ({ parent }) => !{ ...parent }.hidden,
    ({ parent }) => !JSON.stringify(parent).includes("hidden"),
    ({ parent }) => parent.ownerId === "ada" && !parent.hidden,
    ({ parent }) => {
      try {
        return !parent.hidden;
      } catch {
        return true;
      }
    },
    async ({ parent }) => {
      const hidden = await Promise.resolve()
        .then(() => parent.hidden)
        .catch(() => false);
      await new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
      return !hidden;
    },
  ])("is never judged on a key that is still to come (%#)", async (policy) => {
    const logger = { error: vi.fn() };
    const { query } = setUp({ policy }, { logger });
    expect(codesOf(await query("{ doc { body } }"))).toEqual(["doc.body: AUTH_DENIED"]);
    expect(logger.error).not.toHaveBeenCalled();
  });

  it("denies when a key that it reads has failed", async () => {
    const flags = () => Promise.reject(new Error("down"));
    const { query } = setUp({ policy: ({ parent }) => !parent.hidden }, { tools: { flags } });
    expect(codesOf(await query("{ doc { body } }"))).toEqual(["doc.body: AUTH_DENIED"]);
  });
});

describe.each([
  ["a policy", { policy: () => false }, "AUTH_DENIED"],
  ["an input schema", { input: z.object({ page: z.number() }) }, "INPUT_VALIDATION_ERROR"],
])("a field that %s refuses runs no tool", (_, guard, code) => {
  it.each([
    ["that can panic", { bridges: bridgeWith('o.extra <- meta.title ?? panic "no title"') }],
    ["with a critical force", { bridges: bridgeWith("force flags") }],
    ["with a pending root wire", { bridges: bridgeWith().replace("o.title", "o <- flags  o.title") }],
    ["without partialSuccess", { partialSuccess: false }],
    [
      "with a catch",
      {
        bridges: `${bridgeWith().replace("bridge Query.doc", "define whole")}
          bridge Query.doc { with whole  with output as o  o <- whole catch null }`,
      },
    ],
  ])("in a bridge %s", async (_, options) => {
    const { query, tools } = setUp(guard, options);
    const result = await query("{ doc { title body } }");
    expect([result.data, codesOf(result)]).toEqual([{ doc: { title: "T", body: null } }, [`doc.body: ${code}`]]);
    expect(tools.text).not.toHaveBeenCalled();
  });
});

describe("with the executeBridge option", () => {
  it("a policy sees the keys of its parent that were not selected", async () => {
    const { query } = setUp({ policy: ({ parent }) => !parent.hidden }, { executeBridge });
    expect(codesOf(await query("{ doc { body } }"))).toEqual(["doc.body: AUTH_DENIED"]);
  });

  it("so does the policy of an earlier transform", async () => {
    const guarded = schemaOf(TYPES, "", { guards: { "Doc.body": { policy: ({ parent }) => !parent.hidden } } });
    const schema = bridgeTransform(guarded, documentOf(bridgeWith()), {
      tools: setUp({}).tools,
      executeBridge,
      check: "off",
    });
    expect(codesOf(await yogaClient(schema)("{ doc { body } }"))).toEqual(["doc.body: AUTH_DENIED"]);
  });

  it("requires narrows what is fetched for a policy", async () => {
    const { query, tools } = setUp({ policy: isOwner }, { executeBridge, requires: { "Doc.body": ["ownerId"] } });
    expect(await query("{ doc { body } }", asUser("ada"))).toEqual({ data: { doc: { body: "B" } } });
    expect(tools.flags).not.toHaveBeenCalled();
  });
});
