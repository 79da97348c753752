import { buildSubgraphSchema } from "@apollo/subgraph";
import { bridgeTransform } from "bridgewire";
import { graphql, parse } from "graphql";
import { describe, expect, it } from "vitest";
import { bridgeOf, documentOf } from "../support.js";

const linking = (imports) => `extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ${imports})`;
const ACCOUNT = `scalar JSON  type Bank { code: ID, name: String }
  type Account @key(fields: "id") @key(fields: "number bank { code }") {
    id: ID, number: ID, bank: Bank, ownerId: ID, balance: Int
    currency: String @external
    seen: JSON @requires(fields: "currency")
  }`;
const STANDARD = linking(`["@key", "@requires", "@external"]`) + ACCOUNT;

function subgraph(text, { resolvers, ...options } = {}) {
  const blocks = bridgeOf("Account.seen", "with parent as p  o <- p") + bridgeOf("Account.balance", "o = 100");
  const base = buildSubgraphSchema([{ typeDefs: parse(text), resolvers }]);
  const schema = bridgeTransform(base, documentOf(blocks), { check: "off", ...options });
  return (source, variableValues) => graphql({ schema, source, variableValues, contextValue: { user: { id: "b" } } });
}

const entities = (field) => `query ($r: [_Any!]!) { _entities(representations: $r) { ... on Account { ${field} } } }`;

describe("of an entity's representation", () => {
  const isOwner = ({ parent, context }) => parent.ownerId === context.user.id;
  const guards = { "Account.*": { policy: isOwner } };
  const claim = { __typename: "Account", id: 1, ownerId: "b" };

  it.each([
    ["a variable", entities("balance"), { r: [claim] }],
    [
      "a literal",
      `{ _entities(representations: [{ __typename: "Account", id: 1, ownerId: "b" }]) { ... on Account { balance } } }`,
    ],
  ])("a policy sees no undeclared member, given as %s", async (_, source, variables) => {
    expect(await subgraph(STANDARD, { guards })(source, variables)).toMatchObject({
      data: { _entities: [{ balance: null }] },
      errors: [{ extensions: { code: "AUTH_DENIED" } }],
    });
  });

  it("a policy sees what __resolveReference loads, but no claim that it passes on", async () => {
    const resolvers = {
      Account: { __resolveReference: (given) => (given.id === 2 ? { ownerId: "b" } : { ...given }) },
    };
    const { data } = await subgraph(STANDARD, { guards, resolvers })(entities("balance"), {
      r: [claim, { __typename: "Account", id: 2 }],
    });
    expect(data._entities).toEqual([{ balance: null }, { balance: 100 }]);
  });

  it.each([
    ["federation 2", STANDARD],
    ["federation 1", ACCOUNT],
    ["prefixed directives", linking("[]") + ACCOUNT.replaceAll("@", "@federation__")],
    [
      "a renamed directive",
      linking(`[{ name: "@key", as: "@id" }, "@requires", "@external"]`) + ACCOUNT.replaceAll("@key", "@id"),
    ],
  ])("a bridge sees only whole keys and what is required, with %s", async (_, text) => {
    const r = [
      { ...claim, currency: "EUR", number: 5 },
      { __typename: "Account", number: 5, bank: { code: "X", name: "Mine" } },
    ];
    expect((await subgraph(text)(entities("seen"), { r })).data._entities).toEqual([
      { seen: { __typename: "Account", id: 1, currency: "EUR" } },
      { seen: { __typename: "Account", number: 5, bank: { code: "X" } } },
    ]);
  });
});
