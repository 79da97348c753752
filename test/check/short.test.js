import { std } from "bridgewire";
import { describe, expect, it } from "vitest";
import { allMarks, messages, tool } from "./support.js";

const sdl = `
  type Query { q(id: ID, kind: Kind, kinds: [Kind], filter: Filter, filters: [Filter], json: JSON): Book }
  type Mutation { save(id: ID, ids: [ID]): Book  saveAll(ids: [ID]): [Book] }
  scalar JSON
  enum Kind { A B }
  input Filter { year: Int  method: String  path: String }
  type Book { title: String  pages: Int  tags: [String]  author: Author  editions: [Edition] }
  type Author { name: String }
  type Edition { isbn: ID!  year: Int }`;
const options = { sdl, tools: { std, api: std.httpCall, own: tool() } };
const query = (chain) => `bridge Query.q <- ${chain}`;
const mutation = (chain) => `bridge Mutation.save <- ${chain}`;
const block = (...lines) => `bridge Query.q {\n${lines.join("\n")}\n}`;
const BATCH = 'http.batch: { param: "id", key: "id" }';

describe("sound short wiring", () => {
  it.each([
    query('api(baseUrl: context.url, path: "/books/{input.id}")'),
    query('api(...{ path: "/books/{input.id}" })'),
    query('api(...(input.kind ? { path: "/books/{input.id}" } : { path: "/" }))'),
    query('api(path: ("/books/{input.id}" catch "/"))'),
    query("api(path: input.kinds[own()])"),
    query("api(http.nullOn: [404,]).rows?.[input.id]"),
    query("{ title: api(http.nullOn: [404])?.name, pages: (api(http.nullOn: [404]).n catch 0) }"),
    query("{ tags: own().rows[] as row, n => n == null ? row.a : row.b }"),
    query(`{ editions: own()[] as id => api(id: id, ${BATCH}) }`),
    query("{ editions: own()[] as id => api(id: id, http: { ...context.settings }) }"),
    query("{ editions: [{ isbn: input.id }, own()] }"),
    query("{ author: { ...own() }, title: (own().a ?? null) == null ? context[input.kind] : parent.x }"),
    `const prices = { "a": 1 }\n${query('{ title: "${const.prices[input.id]}" }')}`,
    `const hosts = { "a": "https://a.example" }\n${query("api(baseUrl: const.hosts[input.id])")}`,
    `const a = 1\nconst b = 2\n${query("{ pages: const[input.id] }")}`,
    `const keys = { "a": "b" }\n${query("{ title: context[const.keys[input.id]] }")}`,
    `define d <- { title: input.a, extra: 1 }\n${query("d(a: d(a: 1).extra)")}`,
    block("with own", "output <- own.rows[input.id]"),
    block('alias both <- { id: input.id, route: "/a" }', "output <- api(path: both.route, id: both.id)"),
    mutation('api(method: "POST", cache: 60)'),
    mutation("own(id: input.id).book ?? throw(message: input.id)"),
    `define save <- own(id: input.id)\n${mutation("save(id: input.id)")}`,
    "bridge Mutation.saveAll <- input.ids[] as id => api(id: id, " + BATCH + ")",
  ])("gets no finding: %s", (text) => expect(allMarks(text, options)).toEqual([]));
});

describe("a fault in a short form", () => {
  it.each([
    [query("owm()"), "unknown-tool: owm"],
    [query("parent()"), "unknown-tool: parent"],
    [query("own(id: input.idd)"), "unknown-argument: input.idd"],
    [query("own(id: (input.heading ?? own()))"), "absent-argument: input.heading"],
    [query("own(id: input.filters[own()].yaer)"), "unknown-input-field: input.filters[own()].yaer"],
    [query("own(id: (input.filters ?? [])[] as f => f.yaer)"), "unknown-input-field: f.yaer"],
    [query("own(id: const.rates[input.id])"), "unknown-const: const.rates"],
    [query("{ author: { nmae: input.id } }"), "unknown-output-field: nmae"],
    [query("{ editions: own()[] as r => { isbn: r, yaer: r } }"), "unknown-output-field: yaer"],
    [`define d <- { titel: input.a }\n${query("d(a: 1)")}`, "unknown-output-field: titel"],
    [query("{ editions: [{ year: input.id }] }"), "unfilled-field: { year: input.id }"],
    [query("{ author: [own()] }"), "not-a-list: [own()]"],
    [query("{ title: own()[] as r => r }"), "not-a-list: own()[] as r => r"],
    [query("{ editions: { isbn: input.id } }"), "not-an-object: { isbn: input.id }"],
    [query("{ tags: [input.id, true ? [1] : 2] }"), "wrong-constant: [1]"],
    [query("api(...input.json.a[own()])"), "argument-in-base-url: input.json.a[own()]"],
    [query("api(...{ ...input.filter })"), "unencoded-path: input.filter"],
    [query("api(...input.filters[own()])"), "unencoded-path: input.filters[own()]"],
    [query("api(headers: { ...input.json })"), "argument-in-setting: input.json"],
    [query("api(...{ path: input.id })"), "unencoded-path: input.id"],
    [query("api(path: str.trim(input.id))"), "unencoded-path: str.trim(input.id)"],
    [query("api(path: input.json[own()])"), "unencoded-path: input.json[own()]"],
    [block("alias all <- [input.id]", "output <- api(path: all[0])"), "unencoded-path: all[0]"],
    [block('alias r <- { path: "/a/{input.id}" }', "output <- api(...r)"), 'unencoded-path: "/a/{input.id}"'],
    [query("{ title: context[input.id] }"), "argument-in-context-key: context[input.id]"],
    [
      `define d <- input.c[input.k]\n${query("d(c: context, k: input.id)")}`,
      "argument-in-context-key: input.c[input.k]",
    ],
    [query("api(http: { timeout: 500 })"), "wrong-setting: timeout: 500"],
    [query(`api(${BATCH})`), 'unwired-field: param: "id"'],
    [query("{ tags: own()[] as r => own(id: r) }"), "call-per-element: own"],
    [mutation("{ title: own().name }"), "unforced-mutation: own"],
    [mutation("input.id ? { title: own().name } : null"), "unforced-mutation: own"],
    [query("api(http.nullOn: [404]).book"), "read-of-null: api(http.nullOn: [404]).book"],
    [query("api(http.envelope: true).book"), "outside-envelope: api(http.envelope: true).book"],
    [query("{ tags: { a: input.id }[] as r => r }"), "mapping-over-object: { a: input.id }"],
    [query("{ title: own().a == null ? 1 : 2 }"), "equals-null: own().a == null"],
    [query('own(a: { "id": "{input.id}" })'), 'literal-placeholder: { "id": "{input.id}" }'],
    [
      query('api(method: "POST", http: { body: "<a>{input.json[input.kind]}</a>" })'),
      "unescaped-placeholder: input.json[input.kind]",
    ],
    [block("alias a <- own(id: parent.id)", "output <- own()"), "unused-alias: alias a <- own(id: parent.id)"],
  ])("is found in %s", (text, mark) => expect(allMarks(text, options)).toEqual([mark]));

  it("is found beside objects that each hold the one before twice", () => {
    const aliases = Array.from({ length: 200 }, (_, at) => `alias a${at + 1} <- { x: a${at}, y: a${at} }`);
    const text = block("alias a0 <- { x: input.id }", ...aliases, "output <- api(...a200, path: input.id)");
    expect(allMarks(text, options)).toEqual(["unencoded-path: input.id"]);
  });

  it.each([
    [query("api(path: input.id)"), '"/items/{input.id}"'],
    [mutation("{ title: own().name }"), "Give the call an alias, and force that."],
    [query("{ tags: own()[] as r => own(id: r) }"), "a call is never memoized"],
    [query('{ tags: own()[] as r => rest(baseUrl: "http://127.0.0.1", get: "/{r}") }'), "# bridgewire-ignore"],
    [query("api(http.nullOn: [404]).book"), 'write "api(…)?.book"'],
    [query('own() ?? throw "No {input.id}"'), 'Write throw(message: "No {input.id}").'],
    [query('own(a: ["{input.id}"])'), "Put that string in parentheses"],
    [query("{ tags: own()[] as r { .name <- r } }"), '"rows[] as row => row.id"'],
  ])("gets a cure in the short spelling: %s", (text, cure) => {
    expect(messages(text, options)).toEqual([expect.stringContaining(cure)]);
  });

  it.each([
    `# bridgewire-ignore unknown-field\nbridge Query.none <- own(id: input.id)`,
    `bridge Query.none <- input.id # bridgewire-ignore unknown-field`,
    block("output.titel <- own()[] as r => r # bridgewire-ignore unknown-output-field"),
    query("{\n# bridgewire-ignore unknown-output-field\ntitel: input.id\n}"),
  ])("is silenced by a comment: %s", (text) => expect(allMarks(text, options)).toEqual([]));
});
