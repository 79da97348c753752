import { describe, expect, it } from "vitest";
import { gateway } from "./gateway.js";
import { failureOf, stall, until, upstream } from "./upstream.js";

async function serve(answer, wires = "") {
  const { baseUrl, requests } = await upstream(answer);
  const query = await gateway(
    "type Query { item(id: ID): Item } type Item { id: ID }",
    `version 1.5  bridge Query.item {
      with std.httpCall as api  with context as ctx  with input as i  with output as o
      api.baseUrl <- ctx.baseUrl  api.ids <- i.id  ${wires}  o.id <- api.id
    }`,
    { baseUrl },
  );
  return { query, requests };
}

describe("under GraphQL", () => {
  it("a big integer reaches an ID field with every digit", async () => {
    const { query } = await serve(() => ({ body: '{"id":9007199254740993}' }));
    expect(await query("{ item { id } }")).toEqual({ data: { item: { id: "9007199254740993" } } });
  });

  it.each([
    ["a 503", () => ({ status: 503, json: "secret" }), "", { code: "UPSTREAM_ERROR", status: 503 }],
    ["a broken connection", (_, response) => void response.destroy(), "", { code: "UPSTREAM_ERROR" }],
    ["a refusal", stall, 'api.path = "/secret/.."', { code: "UPSTREAM_ERROR" }],
    ["a timeout", stall, "api.http.timeoutMs = 20", { code: "TOOL_TIMEOUT" }],
  ])("%s has its code, and tells the client nothing else", async (_, answer, wires, extensions) => {
    const { query } = await serve(answer, wires);
    const { errors } = await query("{ item { id } }");
    expect(errors.map((error) => error.extensions)).toEqual([extensions]);
    expect(JSON.stringify(errors)).not.toMatch(/secret|127\.0/);
  });

  it("a client that leaves closes the connection to the upstream", async () => {
    const { query, requests } = await serve(stall);
    const controller = new AbortController();
    const failure = failureOf(query("{ item { id } }", { signal: controller.signal }));
    await until(() => requests[0]);
    controller.abort();
    await failure;
    await until(() => requests[0].wasCutOff);
  });

  it("a batch gathers sibling root fields, and not other requests", async () => {
    const { query, requests } = await serve(
      ({ query: sent }) => ({
        json: sent
          .get("ids")
          .split(",")
          .map((id) => ({ id })),
      }),
      'api.http.batch = {"param": "ids", "key": "id"}',
    );
    const [first] = await Promise.all([
      query("{ a: item(id: 1) { id } b: item(id: 2) { id } }"),
      query("{ item(id: 3) { id } }"),
    ]);
    expect(first).toEqual({ data: { a: { id: "1" }, b: { id: "2" } } });
    expect(requests.map(({ url }) => url).sort()).toEqual(["/?ids=1,2", "/?ids=3"]);
  });
});
