import { getBridgeTraces } from "bridgewire";
import { execute, graphql, parse } from "graphql";
import { describe, expect, it } from "vitest";
import { batching, bridgeOf, documentOf, inputsOf, nextTurn, schemaOf, spy } from "../support.js";
import { seeded } from "../../support/random.js";
import { ask, startApollo, startYoga } from "./support.js";

const CLIENTS = Array.from({ length: 200 }, (_, index) => `client-${index}`);
const typeDefs = "type Query { rows: [Row] } type Row { tenant: String, secret: String, ticket: Int }";
const source = "{ rows { tenant secret ticket } }";

/** `clientOf` tells from the context who is asking. Every request makes the same memoized call. */
function tenancy(clientOf) {
  const random = seeded(1);
  let issued = 0;
  const tickets = spy(async () => {
    const ticket = ++issued;
    for (let turns = random.below(3); turns > 0; turns--) await nextTurn();
    return ticket;
  });
  const vault = batching();
  const documentFor = (context) =>
    documentOf(
      bridgeOf(
        "Query.rows",
        `with context as c  o <- [1, 2, 3][] as n { .tenant = "${clientOf(context)}"  .own <- c.secret }`,
      ) +
        bridgeOf("Row.secret", "with vault  with parent as p  vault.secret <- p.own  o <- vault.secret") +
        bridgeOf("Row.ticket", "with tickets memoize  o <- tickets"),
    );
  const contextMapper = (context) => ({ secret: `secret of ${clientOf(context)}` });
  const schema = schemaOf(typeDefs, documentFor, { tools: { tickets, vault }, contextMapper, trace: "full" });

  const expectIsolated = (results) => {
    const ticketsSeen = results.map(({ data }) => data.rows[0].ticket);
    expect(results.map(({ data }) => data.rows)).toEqual(
      CLIENTS.map((tenant, at) => Array(3).fill({ tenant, secret: `secret of ${tenant}`, ticket: ticketsSeen[at] })),
    );
    expect([new Set(ticketsSeen).size, issued]).toEqual([CLIENTS.length, CLIENTS.length]);
    const batches = inputsOf(vault).map((batch) => [batch.length, new Set(batch.map(({ secret }) => secret)).size]);
    expect(batches).toEqual(CLIENTS.map(() => [3, 1]));
  };
  return { schema, expectIsolated };
}

const askAsEach = (url) => Promise.all(CLIENTS.map((client) => ask(url, source, { headers: { client } })));

describe("hundreds of concurrent requests see no other's document, data, batch or memo", () => {
  it("under Yoga", async () => {
    const { schema, expectIsolated } = tenancy(({ request }) => request.headers.get("client"));
    expectIsolated(await askAsEach(await startYoga(schema)));
  });

  it("under Apollo Server", async () => {
    const { schema, expectIsolated } = tenancy(({ client }) => client);
    const context = async ({ req }) => ({ client: req.headers.client });
    expectIsolated(await askAsEach(await startApollo({ schema, context })));
  });

  it("with one context object that is reused", async () => {
    const { schema, expectIsolated } = tenancy(({ client }) => client);
    const [contextValue, document] = [{}, parse(source)];
    const results = CLIENTS.map((client) =>
      execute({ schema, document, contextValue: Object.assign(contextValue, { client }) }),
    );
    expectIsolated(await Promise.all(results));
  });

  it("nor its traces", async () => {
    const { schema } = tenancy(({ client }) => client);
    const contexts = CLIENTS.map((client) => ({ client }));
    await Promise.all(contexts.map((contextValue) => graphql({ schema, source, contextValue })));
    const secretsOf = (context) => JSON.stringify(getBridgeTraces(context)).match(/client-\d+/g);
    expect(contexts.map(secretsOf)).toEqual(CLIENTS.map((client) => Array(6).fill(client)));
  });
});
