import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { bridgeOf, fileOf, GREETING, GREETING_SCHEMA, project, ROOT } from "../cli/support.js";

const STORED = join(ROOT, "fixtures/stored/contract-1");
const EXPORT = "export . --schema schema --out contract";
const NAMES = ["schema.graphql", "contract.json", "contract.md"];
const contentsOf = ({ read }) => NAMES.map((name) => read(`contract/${name}`));

async function exported(files, options) {
  const made = project(files);
  expect(await made.run(EXPORT, options)).toMatchObject({ status: 0, stdout: "" });
  return made;
}

describe.concurrent("export", () => {
  it("gives the same bytes whatever the order of the text, the files and the locale", async () => {
    const [a, b] = [bridgeOf("Query.aa", "o <- ctx.z ?? ctx.Z"), bridgeOf("Query.b", "o <- i.x")];
    const directive = "directive @tag(name: String) on FIELD_DEFINITION";
    const both = await Promise.all([
      exported({
        "a.bridge": fileOf(a, b),
        "schema/a.graphql": `${directive} type Query { aa: E @tag(name: "x") b(x: Int, w: Int): Int } enum E { Y X }`,
      }),
      exported(
        {
          "x/1.bridge": fileOf(b),
          "x/2.bridge": fileOf(a),
          "schema/a.graphql": "enum E { X Y } type Query { b(w: Int, x: Int): Int }",
          "schema/b.graphql": `extend type Query { aa: E @tag(name: "x") } ${directive}`,
        },
        { env: { LC_ALL: "da_DK.UTF-8", TZ: "Asia/Tokyo" } },
      ),
    ]);
    expect(contentsOf(both[0])).toEqual(contentsOf(both[1]));
    expect(contentsOf(both[0])[0]).toContain('aa: E @tag(name: "x")\n  b(w: Int, x: Int): Int');
  });

  it("lists the codes that a throw may have, and the origins in a table", async () => {
    const thrown = {
      'code: "A|B", message: input.x': ["A|B"],
      "message: input.x": ["BRIDGE_THROW"],
      'code: input.x ? "GONE" : const.codes.a': ["GONE", "NOT_FOUND"],
      "code: const.codes[input.x]": ["BRIDGE_THROW", "NOT_FOUND"],
      "code: input.x": ["(computed)", "BRIDGE_THROW"],
    };
    const call = "std.httpCall(baseUrl: const.hosts[input.x])";
    const bridges = Object.keys(thrown).map((members, at) => `bridge Query.f${at} <- ${call} ?? throw(${members})`);
    const made = await exported({
      "a.bridge": fileOf(
        'const codes = {"a": "NOT_FOUND"}',
        'const hosts = {"eu": "https://eu.example/SECRET", "us": "https://us.example"}',
        ...bridges,
      ),
      "schema/a.graphql": `type Query { ${bridges.map((_, at) => `f${at}(x: String): String`).join(" ")} }`,
    });
    const { operations } = JSON.parse(made.read("contract/contract.json"));
    const ofAnyCall = ["ABORTED", "LIMIT_EXCEEDED", "TOOL_TIMEOUT", "UPSTREAM_ERROR", "WIRE_ERROR"];
    expect(operations.map(({ errorCodes }) => errorCodes.filter((code) => !ofAnyCall.includes(code)))).toEqual(
      Object.values(thrown),
    );
    expect(operations[0].upstreams[0].origins).toEqual(["https://eu.example", "https://us.example"]);
    expect(made.read("contract/contract.md")).toContain("| `A\\|B` | The operation refused the request.");
  });

  it("names each origin that a call may have, and no secret", async () => {
    const wires = {
      'api.baseUrl = "https://SECRET:SECRET@a.example:8443/SECRET?key=SECRET#SECRET"': ["https://a.example:8443"],
      'api.baseUrl = "https://SECRET:123/SECRET@a.example"': ["(computed)"],
      'api.baseUrl = "SECRET"': ["(computed)"],
      'api.baseUrl <- "https://a.example/{i.x}?SECRET"': ["https://a.example"],
      'api.baseUrl <- "https://{i.x}.a.example"': ["(computed)"],
      'api.baseUrl <- "{ctx.env.URL}/SECRET"': ["context.env.URL"],
      'api.baseUrl <- "{const.c.baseUrl}/{i.x}"': ["https://c.example"],
      'alias u <- i.x ? "http://a.example" : ctx.url\napi.baseUrl <- u': ["context.url", "http://a.example"],
      "api <- const.c": ["https://c.example"],
      'api.path = "https://a.example/SECRET"': ["https://a.example"],
    };
    const bridges = Object.keys(wires).map((wire, at) =>
      bridgeOf(`Query.f${at}`, `with std.httpCall as api\nwith const\n${wire}\napi.headers.key = "SECRET"\no <- api`),
    );
    const made = await exported({
      "a.bridge": fileOf('const c = {"baseUrl": "https://c.example", "key": "SECRET"}', ...bridges),
      "schema/a.graphql": `type Query { ${bridges.map((_, at) => `f${at}(x: String): String`).join(" ")} }`,
    });
    const { operations } = JSON.parse(made.read("contract/contract.json"));
    expect(operations.map(({ upstreams }) => upstreams[0].origins)).toEqual(Object.values(wires));
    expect(contentsOf(made).join()).not.toMatch(/secret/i);
  });

  it("follows defines and tool blocks, and leaves out what is overridden or unread", async () => {
    const { read } = await exported({
      "a.bridge": fileOf(
        'tool base from std.httpCall {\nwith context\n.baseUrl = "https://old.example"\n.key <- context.env.KEY\n}',
        'define fetch {\nwith base\nwith input as i\nwith output as o\nbase.baseUrl <- i.url\no <- base ?? panic "gone"\n}',
        bridgeOf(
          "Query.a",
          'with fetch\nwith unread\nunread.x <- ctx.unread\nfetch.url = "https://new.example"\no <- fetch',
        ),
      ),
      "schema/a.graphql": "type Query { a(n: Int = 3): String }",
    });
    expect(JSON.parse(read("contract/contract.json"))).toEqual({
      format: 1,
      operations: [
        {
          name: "Query.a",
          arguments: [{ name: "n", type: "Int", default: "3" }],
          returns: "String",
          bridged: true,
          upstreams: [{ tool: "base", function: "std.httpCall", origins: ["https://new.example"] }],
          contextKeys: ["env.KEY"],
          errorCodes: ["ABORTED", "BRIDGE_PANIC", "LIMIT_EXCEEDED", "TOOL_TIMEOUT", "UPSTREAM_ERROR", "WIRE_ERROR"],
        },
      ],
    });
  });

  it("keeps the schema's words as text in the page", async () => {
    const schema = 'type Query { "- [a](b)\\n# <i>" greet("a|b" name: String = "`|"): String }';
    const { read } = await exported({ "a.bridge": GREETING, "schema/a.graphql": schema });
    expect(read("contract/contract.md")).toContain("\n\\- \\[a\\](b) \\# \\<i\\>\n");
    expect(read("contract/contract.md")).toContain('| `name` | `String` | `` "`\\|" `` | a\\|b |');
  });

  it("never writes over the schema that it reads", async () => {
    const { run, read } = project({ "a.bridge": GREETING, "schema.graphql": GREETING_SCHEMA });
    expect(await run("export . --schema schema.graphql --out .")).toMatchObject({ status: 2 });
    expect(read("schema.graphql")).toBe(GREETING_SCHEMA);
  });
});

describe.concurrent("export --check", () => {
  const files = { "a.bridge": GREETING, "schema/a.graphql": GREETING_SCHEMA };

  it("lists what differs, fails only on a breaking change, and writes nothing", async () => {
    const made = await exported(files);
    const before = contentsOf(made);
    made.write("contract/contract.md", before[2].replaceAll("\n", "\r\n"));
    expect(await made.run(`${EXPORT} --check`)).toMatchObject({ status: 0, stdout: "" });
    made.write("contract/contract.md", before[2]);

    made.write("schema/a.graphql", GREETING_SCHEMA.replace("text: String", "text: String, more: Int"));
    made.write("a.bridge", fileOf(bridgeOf("Query.greet", "o.text <- ctx.motto")));
    expect(await made.run(`${EXPORT} --check`)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(
        "changed: Greeting.more was added.\nchanged: Query.greet now has the context key motto.\n",
      ),
    });

    made.write("schema/a.graphql", GREETING_SCHEMA.replace("text", "words"));
    expect(await made.run(`${EXPORT} --check`)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^breaking: .*Greeting\.text was removed/),
    });
    expect(contentsOf(made)).toEqual(before);
  });

  it("reads a stored contract of format 1", async () => {
    const source = join(STORED, "project");
    const { status, stdout } = await project().run([
      "export",
      source,
      "--schema",
      source,
      "--out",
      join(STORED, "contract"),
      "--check",
    ]);
    // A later release may lay the files out differently, but must find the same API in them.
    expect({ status, differences: stdout.replace(/.* is out of date\.\n/g, "") }).toEqual({
      status: 0,
      differences: "",
    });
  });

  it.each([
    ['{"format": 2}', 1, "has format 2, and this release of bridgewire reads up to format 1. Update bridgewire."],
    ['{"format": 1, "operations": [{}]}', 1, "is not a contract"],
    [undefined, 2, "There is no contract to compare with"],
  ])("refuses the stored contract %s", async (stored, status, message) => {
    const { run, path } = project({ ...files, ...(stored && { "contract/contract.json": stored }) });
    expect(await run(`${EXPORT} --check`)).toMatchObject({ status, stderr: expect.stringContaining(message) });
    expect(existsSync(path("contract/schema.graphql"))).toBe(false);
  });
});

it("a contract lists a type bridge with what it needs", async () => {
  const { read } = await exported({
    "a.bridge": fileOf("bridge Pet.__typename <- context.kind"),
    "schema/a.graphql": "type Query { q: Pet } union Pet = Cat type Cat { id: ID }",
  });
  const [first] = JSON.parse(read("contract/contract.json")).operations;
  expect(first).toMatchObject({ name: "Pet.__typename", bridged: true, contextKeys: ["kind"] });
});
