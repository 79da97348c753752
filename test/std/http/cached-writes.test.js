import { createHttpCall, executeBridge, parseBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { gateway } from "./gateway.js";
import { upstream } from "./upstream.js";

const TYPES = `type Cart { id: Int }  type Query { carts: Cart }
  type Mutation { forced: Cart  root: Cart }`;
const WIRING = `version 1.5
  tool api from std.httpCall { with context as ctx  .cache = 60  .path = "/carts"  .baseUrl <- ctx.baseUrl }
  tool token from api { .method = POST  .path = "/token" }
  bridge Query.carts { with api  with output as o  o.id <- api.id }
  bridge Mutation.forced {
    with api  with token  with output as o
    api.method = POST  api.headers.x-token <- token.id  force api  o.id <- api.id
  }
  bridge Mutation.root {
    with api  with token  with output as o
    api.method = POST  api.headers.x-token <- token.id  o <- api
  }`;

async function throughGraphQL(context, tools) {
  const send = await gateway(TYPES, WIRING, context, { tools, check: "off" });
  return async (type, field) => (await send(`${type.toLowerCase()} { ${field} { id } }`)).data[field].id;
}

function standalone(context, tools) {
  const document = parseBridge(WIRING);
  return async (type, field) =>
    (await executeBridge({ document, operation: `${type}.${field}`, context, tools })).data.id;
}

describe.each([throughGraphQL, standalone])("a POST through a cached tool block, run %o,", (start) => {
  it.each(["forced", "root"])("is always sent as a mutation's %s call, while its token stays cached", async (field) => {
    let carts = 0;
    const { baseUrl, urls } = await upstream(({ method, url }) => ({
      json: { id: method === "POST" && url === "/carts" ? ++carts : carts },
    }));
    const call = await start({ baseUrl }, { "std.httpCall": createHttpCall() });
    expect(await call("Query", "carts")).toBe(0);
    expect((await Promise.all([call("Mutation", field), call("Mutation", field)])).sort()).toEqual([1, 2]);
    expect(await call("Mutation", field)).toBe(3);
    expect(await call("Query", "carts")).toBe(3);
    expect(urls().filter((url) => url === "/token")).toHaveLength(1);
  });
});
