import { createHttpCall, executeBridge, parseBridge, std } from "bridgewire";
import { describe, expect, it } from "vitest";
import { body, check, messages, tool } from "./support.js";

const sdl = `scalar JSON  enum Size { S M }
  input Changes { name: String, method: String }  input Plain { name: String }  input Outer { changes: Changes }
  input Http { timeoutMs: Int }  input Trace { requestId: String }  input Route { path: String }
  type Query { q(id: ID, n: Int, size: Size, changes: Changes, all: [Changes], plain: Plain, outer: Outer, http: Http,
    trace: Trace, route: Route, json: JSON): JSON }
  type Mutation { m(id: ID): Cart }  type Cart { id: ID }`;
const tools = { api: createHttpCall(), escape: tool({ sync: true }) };

/** Each finding as `severity code`, less those of the rules that these tests are not about. */
function found(text, options = { sdl, tools }) {
  return check(text, options)
    .filter(({ code }) => !/^(unused-|unforced-|call-per-)/.test(code))
    .map(({ severity, code }) => `${severity} ${code}`);
}
const call = (statements) => body(`${statements}\no <- api`);

describe("an object of a client's", () => {
  it.each([
    "api.method = PATCH  api <- i.changes",
    "api { ... <- i.changes }",
    "api <- i.outer.changes",
    "api <- i.all[0]",
    "api <- i.plain ?? i.changes",
    "api <- i.n ? i.plain : i.changes",
    "alias x <- i.changes  api <- x",
    "api <- i",
    "api.http <- i.http",
    "api.http { ... <- i.http }",
    "api.headers <- i.json",
    "api.headers.authorization = key  api.headers { ... <- i.json }",
  ])("must not reach a setting, as in %s", (statements) => {
    expect(found(call(statements))).toEqual(["error argument-in-setting"]);
  });

  it("is followed into a define and a mapping", () => {
    const define = "define d { with api  with input as i  with output as o  api <- i.data  o <- api }";
    expect(found(define + body("with d  d.data <- i.changes  o <- d"))).toEqual(["error argument-in-setting"]);
    const mapping = "o <- i.all[] as row { api <- row\n.a <- api.a }";
    expect(found(body(mapping))).toEqual(["error argument-in-setting"]);
  });

  it("must not reach the path or the host", () => {
    expect(found(call("api <- i.route"))).toEqual(["error unencoded-path"]);
    expect(found(call("api <- i.json"))).toEqual(["error argument-in-base-url"]);
  });

  it("is named with the setting and the cure", () => {
    expect(messages(call("api.method = PATCH  api <- i.changes"), { sdl, tools })).toEqual([
      'This lets a client set the "method" of "api", through the argument "changes.method". ' +
        'Wire the fields one by one, or wire the object to "http.body" or "http.query".',
    ]);
  });

  it.each([
    "api <- i.plain",
    "api <- i.changes  api.method = PATCH",
    "api.method = PATCH  api.http.body <- i.changes",
    "api.http.query <- i.json",
    "api.filter <- i.json",
    "api.method <- i.changes.method",
  ])("passes in %s", (statements) => {
    expect(found(call(statements))).toEqual([]);
  });

  it("gets a note as headers that its type lists, and nothing from a tool that is not about HTTP", () => {
    expect(found(call("api.headers <- i.trace"))).toEqual(["info argument-in-setting"]);
    expect(found(call("api <- i.changes"), { sdl, tools: { api: tool() } })).toEqual([]);
  });
});

describe("a cached POST under a mutation", () => {
  const blocks = `tool base from api { .cache = 60  .baseUrl = "https://shop.test" }
    tool save from base { .method = POST }
    tool signed from api { with save
      .headers.authorization <- save.token }`;
  const mutation = (statements) => found(blocks + body(`with save\n${statements}`, "Mutation.m"));

  it.each(["o.id <- save.id", "alias s <- save  o.id <- s.id", "with std.str.trim  o.id <- trim:save.id"])(
    "gets a warning in %s",
    (statements) => expect(mutation(statements)).toEqual(["warning cached-write"]),
  );

  it("gets a note if it only feeds another call", () => {
    expect(mutation("api.cart <- save.id  force api")).toEqual(["info cached-write"]);
  });

  it.each([
    "force save  o.id <- save.id",
    "o <- save",
    "save.cache = 0  o.id <- save.id",
    "save.cache = false  o.id <- save.id",
    "save.method = GET  o.id <- save.id",
    "api.headers.authorization <- save.token  force api",
    "with signed  force signed",
  ])("passes in %s", (statements) => expect(mutation(statements)).toEqual([]));

  it.each([
    "o.id <- save.id",
    "o <- save.cart",
    "o { ... <- save }",
    "o <- save.rows[] as r { .id <- r.id }",
    "o.rows <- save.rows[] as r { .id <- r.id }",
    "with std.str.trim  o <- trim:save.id",
    "alias s <- save.id  force s",
    "with saving  o <- saving",
    "with saving  o.id <- saving.id",
    "with saving  force saving",
    "with forcing  o.id <- forcing.id",
    "with echo  echo.id <- save.id  o <- echo",
    "api.cart <- save.id  force api",
  ])("gets a finding exactly if the engine skips a second one, in %s", async (statements) => {
    const text = `${blocks}
      define saving { with save  with output as o  o.id <- save.id }
      define forcing { with save  with output as o  force save  o.id <- save.id }
      define echo { with input as i  with output as o  o.id <- i.id }
      ${body(`with save  api.baseUrl = "https://shop.test"\n${statements}`, "Mutation.m")}`;
    let posts = 0;
    const api = createHttpCall(async (_url, { method }) => {
      if (method === "POST") posts++;
      return Response.json({ id: "1", cart: {}, rows: [] });
    });
    const run = () =>
      executeBridge({ document: parseBridge(`version 1.5 ${text}`), operation: "Mutation.m", tools: { api } });
    await run();
    await run();
    expect(posts).toBe(found(text, { tools: { api } }).length > 0 ? 1 : 2);
  });

  it("is no concern of a query", () => {
    expect(found(blocks + body("with save  o.id <- save.id"))).toEqual([]);
  });
});

describe("a slip in a call", () => {
  it.each([
    ["api.header.x-key = k", "warning misplaced-setting", 'in the URL. Did you mean "headers"?'],
    ["api.nullOn = [404]", "warning misplaced-setting", '"http.nullOn"'],
    ["api.baseURL = x  api.path = /a", "warning misplaced-setting", '"baseUrl"'],
    ["api.method = POST  api.body <- i.plain", "info misplaced-setting", 'in the body. Did you mean "http.body"?'],
    ["api.timeout = 5", "info misplaced-setting", '"http.timeoutMs"'],
    ["api.http.timeout = 5", "error wrong-setting", "timeoutMs"],
    ["api.http.nullOn = 404", "error wrong-setting", "statuses"],
    ['api.cache = "60s"', "error wrong-setting", "number of seconds"],
    ["api.http.body <- i.plain", "error wrong-setting", 'Set "method"'],
    ['api.http.batch = { "param": "ids", "key": "id" }  api.id <- i.id', "error unwired-field", 'Did you mean "id"?'],
    ['api.http.required = ["q"]', "error unwired-field", '"q"'],
    ['api.path <- "/a/${i.id}"', "info dollar-placeholder", "Remove it"],
    ['api.path = "/a/{i.id}"', "info literal-placeholder", 'Write "<-"'],
    ['api.path = "/a/:id"', "info literal-placeholder", "Wire a template"],
    ['api.id <- i.id ?? throw "No: {i.n}"', "info literal-placeholder", "fixed message"],
    ['api.method = POST  api.http.body <- "<a>{i.id}</a>"', "warning unescaped-placeholder", "XML"],
    [String.raw`api.method = POST  api.http.body <- "\{\"a\": \"{i.id}\"}"`, "warning unescaped-placeholder", "JSON"],
    [String.raw`api.method = POST  api.query <- "\{ a(id: {i.id}) }"`, "warning unescaped-placeholder", "variables"],
    ['api.path = ":predict"', "info slash-in-url", "last segment"],
    ['api.path = "/x?limit=10"  api.limit <- i.n', "info repeated-parameter", '"limit"'],
    ["api.ids = [1, null]", "info null-in-list", '"ids"'],
    ["api.cache = auto  api.headers.Authorization = k", "info unstored-reply", "number of seconds"],
  ])("is found in %s", (statements, finding, words) => {
    expect(found(call(statements))).toEqual([finding]);
    expect(messages(call(statements), { sdl, tools })[0]).toContain(words);
  });

  it.each([
    "api.method = POST  api.title = a  api.body <- i.id",
    "api.query <- i.id",
    'api.query <- "status={i.id}"',
    "api.baseUrl = x  api.url <- i.id",
    "api.http.query.timeout = 5",
    "api.cache = false",
    "api.http.timeoutMs <- i.n",
    'api.http.batch = { "param": "id", "key": "id" }  api.http.query.id <- i.id',
    'with context as ctx  api <- ctx.request  api.http.required = ["q"]',
    'with context as ctx  api.label <- "${ctx.price}"',
    'api.id <- i.id ?? throw "Send {name}"',
    'api.method = POST  api.http.body <- "<a>{i.n} {i.size}</a>"',
    'api.method = POST  api.http.body <- "[{i.id}] hello"',
    'with escape  alias id <- escape:i.id  api.method = POST  api.http.body <- "<a>{id}</a>"',
    'api.path = "/m:predict"',
  ])("is not found in %s", (statements) => {
    expect(found(call(statements)).filter((finding) => finding !== "info unescaped-placeholder")).toEqual([]);
  });

  it("is reported once in a tool block that two bridges use, with no schema and no tools", () => {
    const uses = (field) => body("with t  o <- t", `Query.${field}`);
    const text = `tool t from std.httpCall { .http.retry = 2 }\n${uses("a")}${uses("b")}`;
    expect(found(text, {})).toEqual(["error wrong-setting"]);
  });

  it("is at most a note behind a wrapper, which may read the key", () => {
    const options = { tools: { api: (input) => std.httpCall(input) } };
    expect(found(call("api.baseUrl = x  api.nullOn = [404]  api.http.mine = 1"), options)).toEqual([
      "info misplaced-setting",
    ]);
  });
});

describe("a read of a result", () => {
  const each = (wire) => `o <- i.all[] as row { api.name <- row.name\n${wire} }`;

  it.each([
    ["api.http.nullOn = [404]  o.a <- api.a  o.b <- api.b", "info read-of-null"],
    ["api.http.envelope = true  o.a <- api.a", "info outside-envelope"],
    ["api.http.envelope = true  o <- api[] as r { .a <- r.a }", "warning mapping-over-object"],
    ["o <- i.plain[] as r { .a <- r.a }", "warning mapping-over-object"],
    [each(".a <- api.a ?? continue"), "info unskipped-failure"],
  ])("gets one finding in %s", (statements, finding) => expect(found(body(statements))).toEqual([finding]));

  it.each([
    "api.http.nullOn = [404]  o <- api",
    "api.http.nullOn = [404]  o.a <- api ? api.a : null  o.b <- api?.b  o.c <- api.c catch null",
    "api.http.envelope = true  o.a <- api.body.a  o.b <- api.setCookies",
    "o <- i.json[] as r { .a <- r.a }",
    each(".a <- api.a ?? continue catch continue"),
    each("api.http.nullOn = [404]\n.a <- api?.a ?? continue"),
  ])("passes in %s", (statements) => expect(found(body(statements))).toEqual([]));
});
