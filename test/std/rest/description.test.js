import { describe, expect, it } from "vitest";
import { messages } from "../../check/support.js";
import { project } from "../../cli/support.js";

const API = 'tool api from std.rest { .baseUrl = "https://a.example" }\n';

describe("the check of a call of std.rest", () => {
  it.each([
    ['get: "/", header.x-key: "k"', 'unknown key "header". Did you mean "headers"'],
    ['gte: "/"', 'Did you mean "get"'],
    ['get: "/", limit.perSec: 1', 'unknown key "perSec" in "limit"'],
    ['get: "/", auth: { tokenURL: input.a }', 'Did you mean "tokenUrl"'],
    ['get: "/", reply: "xml"', '"reply" must be'],
    ['get: "/", post: "/{input.a}"', 'both "get" and "post"'],
    ["query.a: 1", 'the path must be given as "get"'],
    ['get: "/", body.a: 1', 'a GET request cannot have "body"'],
    ['post: "/", body: "a"', 'needs the header "content-type"'],
    ['get: "/", query.ids: 1, batch: { param: "id", key: "id" }', 'names the field "id", which nothing wires'],
    ['get: "/", paging.page: "p", connection: input, envelope: true', '"envelope" cannot be used with'],
    ['get: "/", paging.page: "p", all: 9, query.k: 1, batch: { param: "k", key: "k" }', '"batch" cannot be used with'],
    ['get: "/users/:id"', '":id" is sent as it is written'],
  ])("finds the mistake in %s", (input, message) => {
    expect(messages(`${API}bridge Query.q <- api(${input})`)).toEqual([expect.stringContaining(message)]);
  });

  it.each([
    'get: "/a/{input.a}", query.path: input.b, arrays: { b: "pipe" }, limit: { perSecond: 0.5 }, auth.bearer: context.t',
    'post: "/", body.k: { a: 1, b: input.b }, batch: { param: "k", key: ["a", "b"] }',
    'put: "/", body: "a", headers.Content-Type: "text/csv", errors: { message: "m" }',
  ])("accepts %s", (input) => {
    expect(messages(`${API}bridge Query.q <- api(${input})`)).toEqual([]);
  });

  it("objects to a client's object as the whole input", () => {
    const wiring = `${API}bridge Query.q {\n with api\n api.get = "/"\n api <- input.x\n output <- api\n}`;
    const found = messages(wiring, { sdl: "scalar JSON type Query { q(x: JSON): JSON }" });
    expect(found).toContainEqual(expect.stringContaining("This lets a client set"));
  });
});

it("the contract lists each route of std.rest, and no secret", async () => {
  const calls =
    'api(get: "/users/{input.id}?key=SECRET"), api(post: input.id ? "/a" : "/hooks/SECRET0123456789abcdef")';
  const { run, read } = project({
    "a.bridge": `version 1.5\n${API}bridge Query.q <- [${calls}]`,
    "schema.graphql": "type Query { q(id: ID!): [String] }",
  });
  expect(await run("export . --schema schema.graphql --out contract")).toMatchObject({ status: 0 });
  expect(JSON.parse(read("contract/contract.json")).operations[0].upstreams).toEqual([
    {
      tool: "api",
      function: "std.rest",
      origins: ["https://a.example"],
      routes: ["GET /users/{}", "POST /a", "POST /hooks/{}"],
    },
  ]);
  expect(read("contract/contract.md")).toContain("    - `GET /users/{}`");
});
