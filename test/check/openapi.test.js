import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { checkBridge, parseBridge } from "bridgewire";
import { buildSchema } from "graphql";
import { describe, expect, it } from "vitest";
import { OPENAPI_SEVERITIES } from "../../src/check/finding.ts";
import { project, ROOT } from "../cli/support.js";
import { bundle } from "../support/bundle.js";
import { exampleOf } from "../support/docs.js";

const [string, integer] = [{ type: "string" }, { type: "integer" }];
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const object = (properties, more) => ({ type: "object", properties, ...more });
const list = (items) => ({ type: "array", items });
const json = (schema) => ({ content: { "application/json": { schema } } });
const gives = (schema, more) => ({ responses: { 200: json(schema), 404: json(object({ why: string })) }, ...more });
const inQuery = (name, more) => ({ name, in: "query", schema: string, ...more });

const API = {
  openapi: "3.0.3",
  servers: [{ url: "https://pets.example/v1" }],
  paths: {
    "/pets": {
      get: gives(object({ data: list(ref("Pet")), next: string }), {
        parameters: ["ids", "after", "limit", "filter[kind]"].map((name) => inQuery(name)),
      }),
      post: gives(ref("Pet"), { requestBody: { required: true, ...json(ref("NewPet")) } }),
    },
    "/pets/{id}": { parameters: [{ name: "id", in: "path", schema: integer }], get: gives(ref("Pet")) },
    "/owners/me": { get: gives(ref("Owner")) },
    "/search": {
      get: gives(list(object({ id: integer })), {
        parameters: [inQuery("q", { required: true }), { name: "X-Team", in: "header", required: true }],
      }),
    },
    "/open": { get: gives(object({ id: integer }, { additionalProperties: true })) },
    "/either": { get: gives({ oneOf: [ref("Pet"), ref("Owner")] }) },
    "/silent": { get: { responses: { 200: { description: "Something" } } } },
  },
  components: {
    securitySchemes: { key: { type: "apiKey", in: "query", name: "key" } },
    schemas: {
      Pet: object({
        id: integer,
        pet_name: string,
        owner: ref("Owner"),
        tags: list(string),
        mood: { enum: ["CALM", "WILD"] },
        friends: list(ref("Pet")),
      }),
      Owner: object({ email: string, pin: { ...string, writeOnly: true } }),
      NewPet: object(
        {
          id: { ...integer, readOnly: true },
          pet_name: string,
          toys: list(object({ size: integer }, { required: ["size"] })),
        },
        { required: ["id", "pet_name"] },
      ),
    },
  },
};

const SDL = `
  scalar JSON
  type Query { q(id: ID, text: String, pet: NewPet, json: JSON, first: Int, after: String): RESULT }
  input NewPet { petName: String }
  type Pet { id: ID, petName: String, friends: [Pet] }
  type Card { title: String, other: String }
  type Page { nodes: [Card] }
  enum Mood { CALM }`;
const BLOCKS = `
  tool api from std.rest { .baseUrl = "https://pets.example/v1" }
  tool pets from api { .baseUrl = "https://pets.example/v1/pets" }
  tool paged from api { .paging <- { cursor: "after", next: "next", size: "limit", rows: "rows" } }
  tool plain from std.httpCall { .baseUrl <- context.url }
  tool untied from std.rest { .baseUrl = "https://other.example" }`;
const RENAME = "rename Pet, NewPet as snake_case";
const PET = 'api(get: "/pets/{input.id}")';

/** `wiring` is the source of `Query.q`, which further blocks may follow. */
function findingsOf(wiring, result = "JSON") {
  const document = parseBridge(`version 1.5\n${BLOCKS}\nbridge Query.q <- ${wiring}`);
  const schema = buildSchema(SDL.replace("RESULT", result));
  return checkBridge(document, { schema, openapi: { api: API, plain: API } }).filter(
    ({ code }) => code in OPENAPI_SEVERITIES,
  );
}

describe("wiring that is tied to an OpenAPI document", () => {
  it.each([
    [`${PET}\n${RENAME}`, "Pet"],
    [`{ ...${PET}, petName: "Rex", friends: [] }`, "Pet"],
    ['pets(get: "/{input.id}").owner.email'],
    ['api(baseUrl: "https://pets.example", get: "/v1/pets/7/").tags.length'],
    ['api(baseUrl: "http://localhost/proxy", get: "/pets?limit=1").data[0].id'],
    ['plain(path: "/{input.text}/me").email'],
    ['plain(path: "/me").email'],
    ["api(get: context.path).anything"],
    ['api(get: "/pets", query: { key: "k", filter: { kind: "cat" }, unsent: null })'],
    ['api(get: "/search", query: input.json, headers.x-team: "a")'],
    ['api(post: "/pets", body: input.json)'],
    [`api(post: "/pets", body: input.pet)\n${RENAME}`],
    ['plain(method: "POST", path: "/pets", pet_name: "Rex").id'],
    ['api(get: "/open").anything.at.all'],
    ['api(get: "/silent")', "Pet"],
    ['api(get: "/either").email'],
    ['api(get: "/pets/1", envelope: true).body.why'],
    ['api(get: "/pets/1", reply: "text")', "String"],
    ['paged(get: "/pets", paging.rows: "data", all: 9)[] as pet => pet.pet_name'],
    ['untied(get: "/nowhere").anything'],
    [`${PET}.id`, "String"],
  ])("has no finding in %s", (wiring, result) => {
    expect(findingsOf(wiring, result)).toEqual([]);
  });

  const BATCH = 'get: "/pets", query.ids: input.id, batch: { param: "ids", rows: "data", key';
  it.each([
    [
      'api(get: "/pet/{input.id}")',
      "unknown-operation",
      'no path "/pet/{}". This breaks Query.q. Did you mean "/pets/{id}"?',
    ],
    ['api(get: "/pets/serch")', "unknown-operation", 'no path "/pets/serch"'],
    ['api(get: "/owners/{input.id}")', "unknown-operation", 'no path "/owners/{}"'],
    ['pets(delete: "/{input.id}")', "unknown-operation", "It has GET."],
    ['plain(path: "/pets", method: "PUT")', "unknown-operation", "It has GET, POST."],
    ['[plain(path: "/pets"), plain(path: "/me")]', "unknown-operation", 'no path "/me"'],
    ['api(get: input.id ? "/pets" : "/pests")', "unknown-operation", 'no path "/pests"'],
    ['api(get: "/pets", query.limt: 1)', "unknown-parameter", 'Did you mean "limit"?'],
    ['api(get: "/pets?limt=1")', "unknown-parameter", '"limt"'],
    ['plain(path: "/pets", limt: 1)', "unknown-parameter", '"limt"'],
    ['paged(get: "/pets", paging.rows: "data", paging.size: "max", all: 9)', "unknown-parameter", '"max"'],
    ['api(get: "/search", headers.X-TEAM: "a")', "missing-parameter", 'query parameter "q"'],
    ['api(get: "/search?q=a")', "missing-parameter", 'header parameter "X-Team"'],
    ['api(post: "/pets")', "missing-body-member", 'needs a body with "pet_name"'],
    ['api(post: "/pets", body: { pet_name: "a", toys: [{}] })', "missing-body-member", '"toys[].size"'],
    [
      'api(post: "/pets", body: { ...input.pet, pet_name: "a" })',
      "unknown-body-member",
      '"petName", which comes from NewPet',
    ],
    ['plain(method: "POST", path: "/pets", pet_name: "a", toy: 1)', "unknown-body-member", 'Did you mean "toys"?'],
    [`${PET}.owner.mail`, "unknown-reply-key", '"Owner" has no key "mail". This breaks Query.q. Did you mean "email"?'],
    [`${PET}.owner.pin`, "unknown-reply-key", 'no key "pin"'],
    [`${PET}.tags.name`, "unknown-reply-key", 'is a list, which has no key "name"'],
    [`arr.first(${PET}.friends).name`, "unknown-reply-key", 'no key "name"'],
    ['api(get: "/either").mail', "unknown-reply-key", 'no key "mail"'],
    ['plain(path: "/pets/1", http.envelope: true).body.name', "unknown-reply-key", 'no key "name"'],
    [`api(${BATCH}: "id" }).name`, "unknown-reply-key", '"Pet" has no key "name"'],
    [`api(${BATCH}: "uid" }).id`, "unknown-reply-key", '"Pet" has no key "uid"'],
    ['paged(get: "/pets", all: 9)', "unknown-reply-key", 'no key "rows"'],
    [`${PET}.owner[] as one => one`, "wrong-reply-type", "A list is needed here"],
  ])("is reported for %s", (wiring, code, words) => {
    expect(findingsOf(wiring)).toMatchObject([{ code, message: expect.stringContaining(words) }]);
  });

  it.each([
    ["owner", "String", "error", "an object, which can't"],
    ["tags", "String", "error", "a list, which can't"],
    ["id", "[Int]", "error", "an integer, which can't"],
    ["tags", "[Card]", "error", "a string, which can't"],
    ["pet_name", "Boolean", "error", "a string, which can't"],
    ["pet_name", "Int", "warning", "a string, which may not"],
    ["mood", "Mood", "warning", `"WILD", which can't`],
  ])("can't fill a field with %s if its type is %s", (key, type, severity, words) => {
    const message = expect.stringContaining(`gives ${words} fill "Query.q: ${type}"`);
    expect(findingsOf(`${PET}.${key}`, type)).toMatchObject([{ code: "wrong-reply-type", severity, message }]);
  });

  it.each([
    ["passed through", PET, "Pet", "Pet.petName"],
    ["renamed", `${PET}\nrename Pet { petName = name }`, "Pet", "Pet.petName"],
    ["in a mapping", `${PET}.friends[] as f { .title <- "{f.name}!"  .other <- f.id }`, "[Card]", "Card.title"],
    [
      "in a define",
      `card(pet: ${PET})\ndefine card <- { title: input.pet.name, other: input.pet.id }`,
      "Card",
      "Card.title",
    ],
    ["of a parent", `${PET}\nbridge Card.title <- parent.name\nbridge Card.other <- parent.id`, "Card", "Card.title"],
    [
      "in a connection",
      'paged(get: "/pets", paging.rows: "data", connection: input)\nrename Card { other = id }',
      "Page",
      "Card.title",
    ],
    [
      "in another call's input",
      `{ title: untied(get: "/", query.a: ${PET}.name).a, other: "b" }`,
      "Card",
      "Card.title",
    ],
  ])("names just the field that a missing key breaks, where that is %s", (_, wiring, result, field) => {
    const message = expect.stringContaining(`This breaks ${field}`);
    expect(findingsOf(wiring, result)).toMatchObject([{ code: "unknown-reply-key", severity: "error", message }]);
    expect(findingsOf(wiring, result)[0].message).not.toContain("Card.other");
  });

  it("gets a warning where a fallback stands in, and none where it makes up for the lesser of two replies", () => {
    expect(findingsOf(`${PET}.nick ?? "none"`)).toMatchObject([{ severity: "warning" }]);
    const both = `[name(of: ${PET}), name(of: api(get: "/owners/me"))]\ndefine name <- input.of.pet_name`;
    expect(findingsOf(both)).toMatchObject([{ severity: "warning" }]);
    expect(findingsOf(`${both} ?? "none"`)).toEqual([]);
  });

  it("is checked to its end where a bridge builds its own parent, or defines multiply", () => {
    const own = "bridge Pet.friends <- [{ id: parent.id, petName: parent.pet_name }]";
    expect(findingsOf(`${PET}\n${RENAME}\n${own}`, "Pet")).toEqual([]);
    const defines = Array.from(
      { length: 40 },
      (_, n) => `define d${n} <- [d${n + 1}(a: input.a), d${n + 1}(a: input.a)]`,
    );
    expect(findingsOf(`d0(a: ${PET}.name)\n${defines.join("\n")}\ndefine d40 <- 1`)).toEqual([]);
  });

  it("is refused, or noted, if the tie can have no effect", () => {
    const check = (openapi) => checkBridge(parseBridge("version 1.5\ntool api from mine"), { openapi });
    expect(() => check({ apy: API })).toThrow('no tool block has that name. Did you mean "api"?');
    expect(() => check({ api: "api.yaml" })).toThrow("openapi.api: This is not an OpenAPI document");
    expect(check({ api: API })).toMatchObject([{ code: "unchecked-tool", severity: "info" }]);
  });
});

describe("the command", () => {
  const files = {
    "bridgewire.json": JSON.stringify({ schema: "schema.graphql", openapi: { api: "api.json" } }),
    "schema.graphql": "type Query { pet(id: ID): Pet } type Pet { name: String }",
    "pets.bridge": `version 1.5\ntool api from std.rest { .baseUrl = "http://127.0.0.1" }\nbridge Query.pet <- ${PET}\n`,
    "api.json": JSON.stringify(API),
    "older.json": JSON.stringify(API).replaceAll("pet_name", "name"),
  };
  const report = exampleOf("docs/check.md", "openapi-report").trim();

  it("compares with the project's document, unless a flag names another", async () => {
    const { run } = project(files);
    const { status, stdout } = await run("check --json");
    expect([status, JSON.parse(stdout)]).toMatchObject([1, [{ message: report }]]);
    expect(await run("check --openapi api=older.json")).toMatchObject({ status: 0 });
    expect((await run("check --openapi older.json")).stderr).toContain("--openapi must be TOOL=FILE");
  });

  it("serves no wiring that the project's document shows to be broken", async () => {
    expect(await project(files).run("serve --port 0")).toMatchObject({ stderr: expect.stringContaining(report) });
  });
});

describe("the rules for OpenAPI", () => {
  it("are in the manual", () => {
    const rows = readFileSync(`${ROOT}docs/check.md`, "utf8").matchAll(/^\| `([\w-]+)` \| (error|warning|info) \|/gm);
    expect([...rows].map(([, code, severity]) => [code, severity])).toEqual(Object.entries(OPENAPI_SEVERITIES));
  });

  it("are not in the bundle of a server", async () => {
    const { code } = await bundle('export { bridgeTransform } from "bridgewire";');
    expect(code).toContain("unused-handle");
    expect(code).not.toMatch(/readOpenApi|OpenApiFacts/);
  });

  it("are not loaded by Node along with the library", () => {
    const script = `
      import { Session } from "node:inspector";
      await import("bridgewire");
      const session = new Session();
      session.connect();
      const urls = [];
      session.on("Debugger.scriptParsed", ({ params }) => urls.push(params.url));
      session.post("Debugger.enable");
      console.log(urls.join("\\n"));`;
    const urls = execFileSync(process.execPath, ["--input-type=module", "-e", script], { cwd: ROOT, encoding: "utf8" });
    expect(urls.match(/(?<=dist\/).*openapi\/.*/g)).toEqual(["check/openapi/on-demand.js"]);
  });
});
