import { symlinkSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { bridgeOf, fileOf, GREETING, GREETING_SCHEMA, project } from "./support.js";

const utf16 = (text) => Buffer.from(text, "utf16le");
const WAYS_OF_SAVING = {
  "a byte-order mark and CRLF": (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`,
  "CR and tabs": (text) => text.replaceAll("\n", "\r").replaceAll("  ", "\t"),
  "UTF-16 with a mark": (text) => utf16(`\uFEFF${text}`),
  "big-endian UTF-16 with no mark": (text) => utf16(text).swap16(),
  "no-break spaces and decomposed accents": (text) => text.replaceAll("  ", "\u00A0\u00A0").normalize("NFD"),
};
const INPUT = '{\n  "name": "Zoë"\n}\n';
const SCHEMA =
  'type Query {\n  """\n  Für Gäste\n  """\n  greet(name: String): Greeting\n}\ntype Greeting { text: String }';

describe.concurrent("files as people save them", () => {
  it.each(Object.entries(WAYS_OF_SAVING))("give the same result with %s", async (_, save) => {
    const { run, read } = project({ "a.bridge": save(GREETING), "a.json": save(INPUT), "a.graphql": save(SCHEMA) });
    const [ran] = await Promise.all([
      run("run . Query.greet --input @a.json"),
      run("export . --schema a.graphql --out c"),
    ]);
    expect(JSON.parse(ran.stdout)).toEqual({ text: "Grüß dich, Zoë" });
    expect(JSON.parse(read("c/contract.json")).operations[0].description).toBe("Für Gäste");
  });

  it("are refused at the place where they are in a code page, damaged or curly", async () => {
    const { run } = project({
      "a.bridge": Buffer.from(GREETING, "latin1"),
      "b.bridge": Buffer.concat([Buffer.from("# \uFFFD is real\n# "), Buffer.of(0x93)]),
      "c.bridge": utf16(`\uFEFF${GREETING}`).subarray(0, 9),
      "d.bridge": GREETING.replace(/"(.*)"/, "“$1”"),
      "e.bridge": 'bridge Query.e {\n  a = "b = “c”" # d = “e”\n  f = “g”\n}',
      "schema/a.graphql": Buffer.from(SCHEMA, "latin1"),
      "schema/b.graphql": "type Query {\n  a(b: String = “c”): Int }",
    });
    const { status, stdout } = await run("check . --schema schema --json");
    const found = JSON.parse(stdout).map(
      (each) => `${each.filename}:${each.line}:${each.column} ${each.code} ${each.message}`,
    );
    expect(status).toBe(1);
    expect(found).toEqual([
      expect.stringMatching(/^a.bridge:7:16 encoding-error The byte 0xFC .* legacy code page.* Save it as UTF-8/),
      expect.stringMatching(/^b.bridge:2:3 encoding-error The byte 0x93 /),
      expect.stringMatching(/^c.bridge:1:4 encoding-error .*UTF-16.* cut short/),
      expect.stringMatching(/^d.bridge:7:13 syntax-error .*curly quote/),
      expect.stringMatching(/^e.bridge:3:7 syntax-error .*curly quote/),
      expect.stringMatching(/^schema\/a.graphql:3:4 encoding-error /),
      expect.stringMatching(/^schema\/b.graphql:2:17 syntax-error .*curly quote/),
    ]);
  });

  it.each([
    [Buffer.from(INPUT, "latin1"), /a.json:2:14: error: .*legacy code page/],
    ['{\n  "name": “Zoë”\n}', /a.json is not valid JSON at line 2, column 11\. .*curly quote/],
    ['{"name": 1,}', /line 1, column 12\. .*Remove the comma before it/],
    ["[]", /a.json must hold a JSON object/],
  ])("are misuse if they hold faulty JSON (%#)", async (content, message) => {
    const { run } = project({ "a.bridge": GREETING, "a.json": content });
    expect(await run("run . Query.greet --input @a.json")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

describe.concurrent("FILES", () => {
  it("are found at any depth in order of name, each once, outside node_modules and dot folders", async () => {
    const named = (field) => fileOf(bridgeOf(`Query.${field}`, "o <- i"));
    const files = [
      "b.bridge",
      "a/z.BRIDGE",
      "Z.bridge",
      "node_modules/x.bridge",
      ".git/y.bridge",
      "._b.bridge",
      "c.txt",
    ];
    const { run, path, cwd } = project(Object.fromEntries(files.map((file, at) => [file, named(`f${at}`)])));
    symlinkSync(cwd, path("a/loop"));
    symlinkSync(path("b.bridge"), path("link.bridge"));
    const { origins } = JSON.parse((await run("parse . ./b.bridge c.txt")).stdout);
    expect(origins.map(({ filename }) => filename)).toEqual(["Z.bridge", "a/z.BRIDGE", "b.bridge", "c.txt"]);
  });

  it("that hold the same block are both named", async () => {
    const { status, stderr } = await project({ "a.bridge": GREETING, "b.bridge": GREETING }).run("parse .");
    expect(status).toBe(1);
    expect(stderr).toContain(
      "b.bridge:3:1: error: Merge conflict: duplicate bridge 'Query.greet'. It is also on line 3 of a.bridge.",
    );
  });
});

describe.concurrent("check", () => {
  const files = { "a.bridge": GREETING, "schema.graphql": GREETING_SCHEMA };

  it("prints an empty list and exits with 0 for correct files", async () => {
    expect(await project(files).run("check . --schema . --json")).toEqual({ status: 0, stdout: "[]\n", stderr: "" });
  });

  it("prints findings on stdout with no colour, a summary on stderr, and exits with 1", async () => {
    const { run } = project({ ...files, "a.bridge": GREETING.replace("o.text", "o.txet") });
    expect(await run("check . --schema schema.graphql")).toEqual({
      status: 1,
      stdout: `a.bridge:7:3: error: The type "Greeting" has no field "txet". Did you mean "text"? [unknown-output-field]
 7 |   o.txet <- "Grüß dich, {i.name}"
   |   ^^^^^^

`,
      stderr: "1 error, 0 warnings.\n",
    });
  });

  it("fails on a warning, unless warnings are allowed", async () => {
    const { run } = project({ "a.bridge": GREETING.replace("with input", "with unread\n  with input") });
    const [strict, lenient] = await Promise.all([run("check ."), run("check . --allow-warnings")]);
    expect([strict.status, lenient.status]).toEqual([1, 0]);
    expect(lenient.stdout).toContain("[unused-handle]");
  });

  it("passes a note, and a finding that is ignored", async () => {
    const { run } = project({
      "a.bridge": GREETING.replace("with input", "with unread # bridgewire-ignore nothing\n  with input"),
    });
    const [ignored, misspelt] = await Promise.all([
      run("check . --ignore unused-handle"),
      run("check . --ignore unused"),
    ]);
    expect([ignored.status, misspelt.status]).toEqual([0, 2]);
    expect(ignored.stderr).toContain("0 errors, 0 warnings, 1 note.");
  });

  it("reports every syntax error of every file, and the faults of the schema", async () => {
    const broken = fileOf(bridgeOf("Query.a", "o.a <- ;"), bridgeOf("Query.b", "o.b <- nobody.x"));
    const { run } = project({
      "a.bridge": broken,
      "b.bridge": "version 1.5\nbridge",
      "s.gql": "type Query {\n  a: Nope }",
    });
    const findings = JSON.parse((await run("check . --schema s.gql --json")).stdout);
    expect(findings.map(({ filename, line, code }) => [filename, line, code])).toEqual([
      ["a.bridge", 7, "syntax-error"],
      ["a.bridge", 14, "syntax-error"],
      ["b.bridge", 2, "syntax-error"],
      ["s.gql", 2, "invalid-schema"],
    ]);
  });

  it("knows the tools and the resolvers of modules", async () => {
    const { run } = project({
      "a.bridge": "version 1.5\nbridge Query.greet with lookUpp",
      "tools.cjs": "module.exports = { lookUp() {} };",
      "schema.mjs": `import { createRequire } from "node:module";
        const { buildSchema } = createRequire(process.argv[1])("graphql");
        export const schema = buildSchema("type Query { greet: String }");
        schema.getQueryType().getFields().greet.resolve = () => "hi";`,
    });
    const findings = JSON.parse((await run("check . --schema schema.mjs --tools tools.cjs --json")).stdout);
    expect(findings.map(({ code }) => code).sort()).toEqual(["replaced-resolver", "unknown-tool"]);
  });
});
