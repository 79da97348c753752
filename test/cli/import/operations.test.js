import { describe, expect, it } from "vitest";
import { content, gives, imported, integer, list, object, openapi, parameter, ref, string } from "./support.js";

const finding = (path, parameters, rest) => openapi({ [path]: { get: { operationId: "find", parameters, ...rest } } });
const sending = (schema, type) =>
  openapi({ "/a": { post: { operationId: "send", requestBody: content(schema, type) } } });
const binary = { type: "string", format: "binary" };

describe("an imported request", () => {
  const [ids, point] = [
    [list(integer), "[1, 2]"],
    [object({ x_pos: integer, y: integer }), "{ xPos: 1, y: 2 }"],
  ];

  it.each([
    ["query", {}, ids, "/a?v=1&v=2"],
    ["query", { explode: false }, ids, "/a?v=1,2"],
    ["query", { style: "pipeDelimited" }, ids, "/a?v=1|2"],
    ["query", { style: "spaceDelimited" }, ids, "/a?v=1 2"],
    ["query", {}, point, "/a?x_pos=1&y=2"],
    ["query", { explode: false }, point, "/a?v=x_pos,1,y,2"],
    ["query", { style: "deepObject" }, point, "/a?v[x_pos]=1&v[y]=2"],
    ["query", content(point[0]), point, '/a?v={"x_pos":1,"y":2}'],
    ["path", {}, ids, "/a/1,2"],
    ["path", { explode: true }, point, "/a/x_pos=1,y=2"],
    ["path", { style: "label", explode: true }, ids, "/a/.1.2"],
    ["path", { style: "matrix" }, [integer, "1"], "/a/;v=1"],
  ])("writes a %s parameter with %j in its style", async (place, style, [schema, value], url) => {
    const { ask } = await imported(finding(place === "path" ? "/a/{v}" : "/a", [parameter(place, "v", schema, style)]));
    expect(decodeURIComponent((await ask(`{ find(v: ${value}) }`)).request.url)).toBe(url);
    if (place === "query") expect((await ask("{ find }")).request.url).toBe("/a");
  });

  it("puts parameters of one name each in its place, with those of the path item", async () => {
    const parameters = [parameter("query", "id"), parameter("header", "X-Trace-Id"), parameter("cookie", "id")];
    const document = finding("/a/{id}/{undeclared}#variant", parameters);
    document.paths["/a/{id}/{undeclared}#variant"].parameters = [parameter("path", "id")];
    const { ask } = await imported(document);
    const { request } = await ask('{ find(id: "p/q", undeclared: "u", idQuery: "q", traceId: "t", idCookie: "c") }');
    expect(request).toMatchObject({ url: "/a/p%2Fq/u?id=q", headers: { "x-trace-id": "t", cookie: "id=c" } });
  });

  it.each([
    [
      "application/x-www-form-urlencoded",
      object({ to_all: list(string) }),
      '{ toAll: ["a b", "c"] }',
      "to_all=a+b&to_all=c",
    ],
    ["application/merge-patch+json", object({ note: string }), "{ note: null }", '{"note":null}'],
    ["application/json", string, '"X"', '"X"'],
    ["text/csv", string, '"a,b"', "a,b"],
  ])("sends a body as %s", async (type, schema, input, body) => {
    const { ask } = await imported(sending(schema, type));
    const { request } = await ask(`mutation { send(input: ${input}) }`);
    expect(request).toMatchObject({ method: "POST", body, headers: { "content-type": type } });
  });

  it("sends a file in a multipart form", async () => {
    const { ask } = await imported(sending(object({ the_file: binary, note: string }), "multipart/form-data"));
    const variables = { file: new File(["hello"], "a.txt") };
    const { request } = await ask(
      'mutation ($file: Upload) { send(input: { theFile: $file, note: "n" }) }',
      {},
      { variables },
    );
    const form = await new Response(request.body, { headers: request.headers }).formData();
    expect([await form.get("the_file").text(), form.get("note")]).toEqual(["hello", "n"]);
  });

  it("gives bytes the one type that a Content-Type parameter allows", async () => {
    const document = sending(binary, "application/octet-stream");
    document.paths["/a"].post.parameters = [
      parameter("header", "Content-type", { ...string, enum: ["application/x-tar"] }),
    ];
    const { ask } = await imported(document);
    const variables = { file: new File(["hello"], "a") };
    const { request } = await ask("mutation ($file: Upload) { send(file: $file) }", {}, { variables });
    expect(request).toMatchObject({ body: "hello", headers: { "content-type": "application/x-tar" } });
  });

  it("follows Swagger 2.0's parameters, forms and bodies", async () => {
    const tags = { name: "tags", ...list(string) };
    const { ask, wiring } = await imported({
      swagger: "2.0",
      host: "shop.invalid",
      basePath: "/v1",
      paths: {
        "/a": {
          get: { parameters: [{ in: "query", ...tags }], responses: { 200: { schema: { $ref: "#/definitions/A" } } } },
          post: { parameters: [{ in: "formData", ...tags, collectionFormat: "multi" }] },
          put: { parameters: [{ in: "body", name: "a", schema: { $ref: "#/definitions/A" } }] },
        },
      },
      definitions: { A: object({ n: integer }) },
    });
    expect(wiring).toContain('context.env.API_URL ?? "https://shop.invalid/v1"');
    expect(await ask('{ getA(tags: ["x", "y"]) { n } }', { n: 1 })).toMatchObject({
      data: { getA: { n: 1 } },
      request: { url: "/a?tags=x,y" },
    });
    const { requests } = await ask('mutation { postA(input: { tags: ["x", "y"] }) putA(input: { n: 1 }) }');
    expect(requests.map(({ body }) => body)).toEqual(["tags=x&tags=y", '{"n":1}']);
  });
});

describe("an imported reply", () => {
  it.each([
    ["no body", { responses: { 204: {}, default: content(object({ message: string })) } }, "", true],
    ["text", gives(string, "text/plain"), "1.10", "1.10"],
    ["bytes", gives(binary, "image/png"), "abc", "YWJj"],
    ["lines of JSON", gives(integer, "application/x-ndjson"), "1\n2\n", [1, 2]],
  ])("may have %s", async (_, replies, body, value) => {
    const { ask } = await imported(finding("/a", [], replies));
    expect((await ask("{ find }", (_, response) => response.end(body))).data.find).toEqual(value);
  });

  it("covers every 2xx, and shows the message of a 4xx", async () => {
    const responses = {
      200: content(object({ id: string })),
      202: content(object({ job: string })),
      400: content(object({ error: object({ message: string }) })),
    };
    const { ask } = await imported(finding("/a", [], { responses }));
    expect((await ask("{ find { id job } }", { job: "j" })).data.find).toEqual({ id: null, job: "j" });
    const refuse = (_, response) => ((response.statusCode = 400), { error: { message: "No." } });
    expect((await ask("{ find { id } }", refuse)).errors).toEqual(["No."]);
  });

  it("has a field for a link, which is null without the value that it needs", async () => {
    const links = {
      buyer: { operationId: "getUser", parameters: { id: "$response.body#/user_id" } },
      pay: { operationId: "pay" },
    };
    const paths = {
      "/order": {
        get: { responses: { 200: { ...content(object({ user_id: integer })), links } } },
        post: { operationId: "pay" },
      },
      "/users/{id}": {
        get: {
          operationId: "getUser",
          parameters: [parameter("path", "id", integer)],
          ...gives(object({ name: string })),
        },
      },
    };
    const { ask, summary } = await imported(openapi(paths));
    const source = "{ getOrder { buyer { name } } }";
    const { data } = await ask(source, ({ pathname }) => (pathname === "/order" ? { user_id: 0 } : { name: pathname }));
    expect(data.getOrder.buyer).toEqual({ name: "/users/0" });
    expect(await ask(source, {})).toMatchObject({ data: { getOrder: { buyer: null } }, errors: undefined });
    expect(summary).toContain("The link pay of GET /order: it leads to a write");
  });
});

describe("imported paging", () => {
  const rows = Array.from({ length: 5 }, (_, n) => ({ row_number: n }));
  const from = (start) => rows.slice(start, start + 2);
  const after = (start) => (start + 2 < rows.length ? String(start + 2) : null);
  const size = parameter("query", "per_page", { ...integer, maximum: 2 });
  const items = list(ref("Row"));
  const styles = {
    offset: [
      parameter("query", "offset", integer),
      object({ items, total: integer }),
      (at) => ({ items: from(at), total: 5 }),
    ],
    page: [parameter("query", "page", integer), items, (at) => from(2 * (at - 1))],
    cursor: [
      parameter("query", "cursor"),
      object({ items, meta: object({ next_cursor: string }) }),
      (at) => ({ items: from(at), meta: { next_cursor: after(at) } }),
    ],
    after: [
      parameter("query", "after"),
      object({ data: items, next: { ...string, format: "uri" } }),
      (at) => ({ data: from(at), next: after(at) && `/after?after=${after(at)}` }),
    ],
  };
  const pathOf = ([name, [position, schema]]) => [
    `/${name}`,
    { get: { operationId: `by_${name}`, parameters: [position, size], ...gives(schema) } },
  ];
  const document = openapi(Object.fromEntries(Object.entries(styles).map(pathOf)), {
    Row: object({ row_number: integer }),
  });

  it("makes a connection of each style, side by side in one API", async () => {
    const { ask } = await imported(document);
    const reply = ({ pathname, searchParams }) =>
      styles[pathname.slice(1)][2](Number(searchParams.get(pathname.slice(1))));
    for (const field of ["byOffset", "byPage", "byCursor", "byAfter"]) {
      const page = async (args) =>
        (await ask(`{ page: ${field}(${args}) { nodes { rowNumber } pageInfo { endCursor } } }`, reply)).data.page;
      const first = await page("first: 3");
      const second = await page(`first: 3, after: "${first.pageInfo.endCursor}"`);
      expect(
        [...first.nodes, ...second.nodes].map(({ rowNumber }) => rowNumber),
        field,
      ).toEqual([0, 1, 2, 3, 4]);
    }
  });

  it("leaves a reply alone if a connection would hide a part of it", async () => {
    const { type } = await imported(
      finding("/a", [styles.offset[0], size], gives(object({ items: list(string), facets: string }))),
    );
    expect(type("Query")).toBe("type Query { find(offset: BigInt, perPage: Int): FindResult }");
  });
});

describe("imported credentials", () => {
  const securitySchemes = {
    header: { type: "apiKey", in: "header", name: "X-Key" },
    query: { type: "apiKey", in: "query", name: "key" },
    session: { type: "apiKey", in: "cookie", name: "sid" },
    basic: { type: "http", scheme: "Basic" },
    oauth: { type: "oauth2", flows: { clientCredentials: { tokenUrl: "https://shop.invalid/token", scopes: {} } } },
  };
  const paths = {
    "/own": { get: { parameters: [parameter("query", "filter", object({ key: string, a: string }))] } },
    "/open": {
      get: {
        security: [],
        servers: [{ url: "https://{zone}.shop.invalid", variables: { zone: { default: "files" } } }],
      },
    },
  };
  const document = openapi(
    paths,
    {},
    { components: { securitySchemes }, security: Object.keys(securitySchemes).map((name) => ({ [name]: [] })) },
  );
  const sent = ({ url, headers }) => [url, headers["x-key"], headers.cookie, headers.authorization].filter(Boolean);

  it("come from variables, and go only where the document asks for them", async () => {
    const { ask, wiring } = await imported(document);
    const own = async (env) =>
      sent(
        (await ask('{ getOwn(filter: { key: "mine", a: "1" }) }', { access_token: "fetched" }, { env })).requests.at(
          -1,
        ),
      );
    const keys = { API_HEADER: "h", API_QUERY: "q", API_SESSION: "s", API_TOKEN: "t" };
    expect(await own(keys)).toEqual(["/own?key=q&a=1", "h", "sid=s", "Bearer t"]);
    expect(await own({ API_USER: "u", API_PASSWORD: "p" })).toContain(`Basic ${btoa("u:p")}`);
    expect(await own({ API_CLIENT_ID: "i", API_CLIENT_SECRET: "s" })).toContain("Bearer fetched");
    expect(sent((await ask("{ getOwn }")).request)).toEqual(["/own"]);
    expect(sent((await ask("{ getOpen }", {}, { env: keys })).request)).toEqual(["/open"]);
    expect(wiring).toContain('context.env.API_FILES_URL ?? context.env.API_URL ?? "https://files.shop.invalid"');
  });
});

describe("a document's text", () => {
  const texts = [
    'a"b',
    "{context.env.HOME}",
    'x")\nbridge Query.evil <- context.env\n#',
    '"""\ntype Evil { a: Int }',
    "a\\",
    "e\u0301",
    "名前",
    "true",
    "__typename",
    "\u2028\0",
  ];

  it.each(texts)("stays text: %j", async (text) => {
    const Thing = { ...object({ [text]: { enum: [text, "other"], description: text } }), description: text };
    const segment = text.replace(/[{}#\\]/g, "");
    const operation = {
      operationId: text,
      tags: [text],
      summary: text,
      parameters: [parameter("query", text)],
      ...gives(ref("Thing")),
    };
    const components = { securitySchemes: { [text]: { type: "apiKey", in: "query", name: `${text}!` } } };
    const document = openapi(
      { [`/${segment}`]: { get: operation } },
      { Thing },
      { components, servers: [{ url: `https://shop.invalid/${text}` }] },
    );
    const { schema, ask, read } = await imported(document);
    const [field, ...others] = Object.values(schema.getQueryType().getFields());
    const [member] = Object.keys(schema.getType("Thing").getFields());
    expect([others, schema.getType("Evil")]).toEqual([[], undefined]);
    expect(JSON.parse(read("out/bridgewire.json")).env).toEqual(["API_URL", "API_KEY"]);

    const { data, errors, request } = await ask(`{ it: ${field.name}(${field.args[0].name}: "v") { ${member} } }`, {
      [text]: text,
    });
    expect([errors, data.it[member]]).toEqual([undefined, expect.stringMatching(/^(?!OTHER)./s)]);
    expect([...new URL(request.url, "http://localhost").searchParams]).toEqual([[text, "v"]]);
  });
});
