import { describe, expect, it } from "vitest";
import { body, check, marks, messages, tool } from "./support.js";

const tools = {
  api: tool({ urlPaths: ["path"] }),
  plain: tool(),
  many: tool({ batch: true }),
  quick: tool({ sync: true }),
};

describe("a call for each element", () => {
  const inList = (statements, blocks = "") => marks(blocks + body(`o <- i.rows[] as r {\n${statements}\n}`), { tools });

  it("is warned of for a handle, a pipe and an outer handle that is wired in the mapping", () => {
    expect(inList("with plain\n.a <- plain.a")).toEqual(["call-per-element: with plain"]);
    expect(inList(".a <- api:r")).toEqual(["call-per-element: api:r"]);
    expect(inList("api.id <- r\n.a <- api.a")).toEqual(["call-per-element: with api"]);
  });

  it("is warned of inside a define, and for a dependency of a batched block", () => {
    const blocks =
      "define d { with plain  with output as o  o <- plain }\ntool t from many { with api\n.token <- api.token }\n";
    expect(inList("with d  with t\n.a <- d\n.b <- t", blocks)).toEqual([
      "call-per-element: with plain",
      "call-per-element: with api",
    ]);
  });

  it("is warned of for a pipe through a memoized handle", () => {
    expect(inList("with plain memoize\n.a <- plain:r")).toEqual(["call-per-element: plain:r"]);
  });

  it.each([
    ["memoized", "with plain memoize\n.a <- plain.a"],
    ["a batch tool", "with many\n.a <- many:r"],
    ["sync", "with std.str.trim  with quick\n.a <- trim:quick:r"],
    ["batched in the body", 'with api as h\nh.http.batch = {"param": "id", "key": "id"}\n.a <- h.a'],
    ["batched in a block", "with child\n.a <- child.a"],
    ["batched by a const", "with api as h\nh.http <- c.http\n.a <- h.a"],
    ["made once, outside", ".a <- api.a"],
    ["never read", "with plain"],
  ])("is fine if it is %s", (_, statements) => {
    expect(
      inList(
        statements,
        'const http = {"batch": {"param": "id", "key": "id"}}  tool base from api { .http { .batch.param = id } }  tool child from base\n',
      ),
    ).toEqual([]);
  });

  it("is not guessed at for a tool that the check can't see", () => {
    expect(marks(body("o <- i.rows[] as r { .a <- api:r }"))).toEqual([]);
  });

  it("is warned of in a nested bridge, if its parent is in or beneath a list", () => {
    const sdl = "type Query { rows: [Row], one: One } type Row { cell: Cell } type Cell { a: Int } type One { a: Int }";
    expect(
      messages("bridge Cell.a with plain  bridge One.a with plain  bridge Query.rows with plain", { sdl, tools }),
    ).toEqual([
      '"plain" is called once for each Cell in a list. Make it a batch tool, or add "memoize" if inputs repeat.',
    ]);
  });
});

describe("a mutation", () => {
  const mutation = (statements, blocks = "", options = {}) =>
    marks(blocks + body(statements, "Mutation.m"), { tools, ...options });

  it("wants a force for a call that only fields read", () => {
    expect(messages(body("o.id <- api.id", "Mutation.m"))).toEqual([
      'This mutation skips "api" if the client selects wired fields and none of them reads it. Add "force api".',
    ]);
  });

  it.each([
    ["beside a forced one", "with plain\nforce plain catch null\no.id <- api.id", "with api"],
    ["in a pipe", "o.id <- api:i", "api:i"],
    ["in a root mapping", "o <- i.rows[] as r { with many\n.id <- many.id }", "with many"],
    [
      "that is a POST after a forced one",
      "with plain\nforce plain\napi.method = POST  api.id <- plain.id\no.id <- api.id",
      "with api",
    ],
    ["that is its only one, though a GET", "api.baseUrl = x\no.id <- api.id", "with api"],
  ])("wants it for a call %s", (_, statements, mark) => {
    expect(mutation(statements)).toEqual([`unforced-mutation: ${mark}`]);
  });

  it("wants it for a call that only an element's own instance of a forced handle reads", () => {
    const mapping = "o.rows <- i.rows[] as r { api.id <- quick:many.id\n.id <- api.id }";
    expect(mutation(`with many  with quick\nforce api\n${mapping}`)).toContain("unforced-mutation: with many");
  });

  it("wants it inside a define that is the whole result, and on one that a field reads", () => {
    const define = "define d { with plain  with output as o  o.id <- plain.id }\n";
    expect(marks(`${define}bridge Mutation.m with d`)).toEqual(["unforced-mutation: with plain"]);
    expect(mutation("with d\no.id <- d.id", define)).toEqual(["unforced-mutation: with d"]);
    expect(mutation("with d\nforce d\no <- d", define)).toEqual([]);
  });

  it.each([
    ["is forced", "force api\no.id <- api.id"],
    ["feeds a forced one", "with plain\napi.token <- plain.token\nforce api\no.id <- plain.id"],
    ["is in a forced alias", "alias made <- api:i\nforce made\no.id <- made.id"],
    ["is the whole result", "o <- api.result"],
    ["is sync", "with quick\no.id <- quick:i"],
    ["looks up what the forced one made", "with plain\nforce api\nplain.id <- api.owner\no.owner <- plain.name"],
    ["is a GET beside the forced one", "with plain\nforce plain\napi.baseUrl = x\no.id <- api.id"],
  ])("is fine if the call %s", (_, statements) => {
    expect(mutation(statements)).toEqual([]);
  });

  it("is known by the schema's name for it, and is fine if its type is a scalar", () => {
    const sdl = "schema { query: Q, mutation: Write } scalar JSON type Q { id: ID } type Write { a: Q, b: JSON }";
    expect(marks(body("o.id <- api.id", "Write.a") + body("o.id <- api.id", "Write.b"), { sdl })).toEqual([
      "unforced-mutation: with api",
    ]);
  });
});

describe("an argument in a URL", () => {
  const url = (statements, blocks = "", options = {}) =>
    marks(blocks + body(`${statements}\no <- api`), { tools, ...options });

  it.each([
    ["whole", "api.path <- i.id", "i.id"],
    ["in a fallback's branch", 'api.path <- c ?? i.a ? "/{i.a}" : i.b', "i.b"],
    ["through a template in an alias", 'alias p <- "/users/{i.id}"\napi.path <- p', "p"],
    ["through a string tool", "with std.str.trim\napi.path <- trim:i.id", "trim:i.id"],
    ["through a pipe's key", "o.a <- api.path:i.id", "i.id"],
    ["through an iterator", "o.a <- i.ids[] as id { with api as h memoize\nh.path <- id\n.a <- h }", "id"],
    [
      "in a template for a tool with no urlPaths",
      'with plain\nplain.baseUrl = x  plain.path <- "/{i.id}"\no.a <- plain',
      '"/{i.id}"',
    ],
  ])("reaches the path unencoded %s", (_, statements, mark) => {
    expect(url(statements)).toEqual([`unencoded-path: ${mark}`]);
  });

  it("is followed into and out of a define, key by key", () => {
    const define =
      "define d { with api  with input as i  with output as o  api.path <- i.route  api.baseUrl <- i.host  o.got <- api  o.same <- i.route }\n";
    expect(url("with d\nd.route <- i.id\nd.host = x\napi.path <- d.same", define)).toEqual([
      "unencoded-path: i.route",
      "unencoded-path: d.same",
    ]);
  });

  it("is warned of in a baseUrl, template or not", () => {
    expect(messages(body('api.baseUrl <- "https://{i.region}.example.com"\no <- api'))).toEqual([
      'The argument "region" reaches "baseUrl", so a client can choose the host that is called. Choose among constants instead.',
    ]);
  });

  it("is warned of when all the arguments are handed over", () => {
    const sdl = "scalar JSON type Query { a(baseUrl: String): Int, b(id: ID): Int, q(params: JSON): Int }";
    expect(url("api <- i.params", "bridge Query.a with api\nbridge Query.b with api\n", { sdl })).toEqual([
      "argument-in-base-url: api",
      "argument-in-base-url: i.params",
    ]);
  });

  it.each([
    ["is in a template that is wired to the path", 'alias id <- i.id\napi.path <- "/a/{id}" || "/b/{i.id}"'],
    ["only chooses a branch", 'api.baseUrl <- i.id ? "https://a.example" : "https://b.example"'],
    ["went through the user's own tool", "with plain\napi.path <- plain:i.id"],
    ["is an enum", 'api.baseUrl <- "https://{i.region}.example.com"'],
    ["goes to the path of a tool that has no URL", "with plain\nplain.path <- i.id\napi.a <- plain"],
  ])("is fine if it %s", (_, statements) => {
    expect(url(statements, "", { sdl: "enum Region { EU } type Query { q(id: ID, region: Region): Int }" })).toEqual(
      [],
    );
  });
});

describe("a finding that is neither unsafe nor sure", () => {
  const sdl =
    "type Query { q(numbers: [Int], texts: [String]): T } type Mutation { m(go: Boolean): T } type T { a: ID }";
  const severityOf = (code, text) => check(text, { sdl }).find((finding) => finding.code === code).severity;

  it("is a note for a call under a root ternary, and a warning if that is known to write", () => {
    const skipping = (lines) =>
      `define d { ${lines}  with output as o  o.a <- save.a }\n${body("with d  o <- i.go ? d : null", "Mutation.m")}`;
    const calls = ["with own as save", "with std.httpCall as save  save.method = POST"];
    expect(calls.map((lines) => severityOf("unforced-mutation", skipping(lines)))).toEqual(["info", "warning"]);
  });

  it("is a note for a number that is picked from a list into a path, and a warning for text", () => {
    const picking = (list) =>
      body(`with std.httpCall as get  with std.arr.first as first  get.path <- first:i.${list}  o <- get`);
    expect(["numbers", "texts"].map((list) => severityOf("unencoded-path", picking(list)))).toEqual([
      "info",
      "warning",
    ]);
  });
});
