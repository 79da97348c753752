import { executeBridge } from "bridgewire";
import { execute as executeCompiled } from "bridgewire/compiler";
import { execute, parse } from "graphql";
import { describe, expect, it, vi } from "vitest";
import { returning, schemaOf } from "./support.js";

const TYPES = `type Query { q: [User] }
  type User { id: ID, ID: ID, homeUrl: String, bestFriend: User, payPlan: Plan, nickname: String }
  enum Plan { FREE }`;
const USER = { ID: "1", home_url: "a secret", "best-friend": {}, PayPlan: "FREE" };
const QUERY = parse("{ q { id homeUrl bestFriend { id } payPlan nickname } }");

describe.each([
  ["graphql-js", execute, {}],
  ["the compiled executor", executeCompiled, {}],
  ["the executeBridge option", execute, { executeBridge }],
])("under %s", (_, run, options) => {
  async function ask(wiring) {
    const logger = { warn: vi.fn() };
    const schema = schemaOf(TYPES, wiring, { tools: { api: returning([USER, USER]) }, logger, ...options });
    await run({ schema, document: QUERY });
    const { data } = await run({ schema, document: QUERY });
    return { user: data.q[0], hints: logger.warn.mock.calls.map(([{ hint }]) => hint).sort() };
  }

  it.each(["api()", "api()[] as u => { ...u, nickname: 1 }"])(
    "each field that finds its key respelled in %s gets one notice",
    async (source) => {
      const { user, hints } = await ask(`bridge Query.q <- ${source}`);
      expect(user).toMatchObject({ id: null, homeUrl: null, bestFriend: null, payPlan: null });
      expect(hints).toEqual([
        expect.stringContaining('rename User { bestFriend = "best-friend" }'),
        'The data for User.homeUrl has no key "homeUrl". Did you mean "home_url"? Then write: rename User { homeUrl = "home_url" }',
        expect.stringContaining('rename User { payPlan = "PayPlan" }'),
      ]);
    },
  );

  it("a rename ends the notices of the fields that it fits", async () => {
    const { hints } = await ask("rename User as snake_case { payPlan = PayPlan }\nbridge Query.q <- api()");
    expect(hints).toEqual([expect.stringContaining('has no key "best_friend". Did you mean "best-friend"?')]);
  });

  it("a wire that gives undefined still hides the upstream's key", async () => {
    const { user } = await ask(
      "rename User as snake_case\nbridge Query.q <- api()[] as u => { ...u, homeUrl: u.none }",
    );
    expect(user.homeUrl).toBe(null);
  });
});
