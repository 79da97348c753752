import { createHttpCall, executeQuery } from "bridgewire";
import { describe, expect, it } from "vitest";
import { documentOf, serve } from "../graphql/support.js";
import { define, engines } from "../support/engines.js";

const TOOLS = `
  tool base from http { .baseUrl = "https://shop.example"  .method = POST  .cache = 60 }
  tool token from base { .path = "/token" }
  tool cart from base { with token  .path = "/carts"  .headers.authorization <- token.id }
`;

const bridge = (operation, body) => `bridge ${operation} { with output as o\n${body}\n}\n`;

/** The paths that are requested when `run` is called twice with the same tools. */
async function sentBy(run) {
  const paths = [];
  const fetch = async (url) => Response.json({ id: String(paths.push(new URL(url).pathname)), items: [1] });
  const tools = { http: createHttpCall(fetch), pass: (input) => input.in };
  for (let time = 0; time < 2; time++) expect((await run(tools)).errors).toBeUndefined();
  return paths;
}

const SCHEMA = "type Query { m: Cart } type Cart { id: ID } type Mutation { m: Cart }";
const runners = [
  ...engines.map(({ name, execute }) => ({
    name,
    run: (blocks, type, tools) => execute({ document: documentOf(blocks), operation: `${type}.m`, tools }),
  })),
  {
    name: "a schema",
    run: (blocks, type, tools) => serve(SCHEMA, blocks, { tools })(`${type.toLowerCase()} { m { id } }`),
  },
  {
    name: "executeQuery",
    run: (blocks, type, tools) =>
      executeQuery({ document: documentOf(blocks), query: `${type.toLowerCase()} { m { id } }`, tools }),
  },
];

describe.each(runners)("with $name, a POST through a cached tool block", ({ run }) => {
  const defines = define("forcing", "with cart  force cart  o.id = 1") + define("passing", "o <- i.cart");
  const sent = (type, body) => sentBy((tools) => run(TOOLS + defines + bridge(`${type}.m`, body), type, tools));

  it.each([
    ["forced", "with cart  force cart  o.id <- cart.id"],
    ["the root wire", "with cart  o <- cart"],
    ["the root wire's alias", "with cart  alias made <- cart  o <- made"],
    ["the root wire's fallback", "with cart  o <- null ?? cart"],
    ["piped into the root wire", "with cart  with pass  o <- pass:cart"],
    ["forced in a define", "with forcing  o.id <- forcing.id"],
    ["passed through a define", "with cart  with passing  passing.cart <- cart  o <- passing"],
  ])("is sent by every mutation when it is %s, and its token is not", async (_, body) => {
    expect(await sent("Mutation", body)).toEqual(["/token", "/carts", "/carts"]);
  });

  it("stays cached in a query", async () => {
    expect(await sent("Query", "with cart  force cart  o <- cart")).toEqual(["/token", "/carts"]);
  });
});

it("goes by the operation, whatever the mutation's types are called", async () => {
  const typeDefs = `schema { query: Cart, mutation: Writes }
    type Cart { id: ID } type Writes { add: Cart, carts: Carts } type Carts { add: Cart }`;
  const blocks =
    TOOLS +
    bridge("Writes.add", "with cart  o <- cart") +
    bridge("Writes.carts", "o <- {}") +
    bridge("Carts.add", "with cart  o <- cart");
  for (const source of ["mutation { add { id } }", "mutation { carts { add { id } } }"]) {
    expect(await sentBy((tools) => serve(typeDefs, blocks, { tools })(source))).toEqual(["/token", "/carts", "/carts"]);
  }
});
