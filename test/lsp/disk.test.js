/** What the server reads from disk, and what it runs. Each test has a folder of its own. */
import { existsSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { useProject } from "./project.js";

const codes = (diagnostics) => diagnostics.map(({ code }) => code);
const some = (diagnostics) => diagnostics.length > 0;
const none = (diagnostics) => diagnostics.length === 0;

const WITH_CODE = {
  "code/bridgewire.json": { tools: "tools.mjs", schema: "schema.mjs" },
  "code/tools.mjs": `import { writeFileSync } from "node:fs";
    writeFileSync(new URL("tools-ran", import.meta.url), "");
    console.log("This must not reach the editor.");
    export const geocode = () => 1;`,
  "code/schema.mjs": `import { writeFileSync } from "node:fs";
    import { buildSchema } from "graphql";
    writeFileSync(new URL("schema-ran", import.meta.url), "");
    export default buildSchema("type Query { a(id: ID): Int }");`,
};
const USES_CODE = "bridge Query.a <- geocod(input.di)";

function linkPackages({ root }) {
  symlinkSync(fileURLToPath(new URL("../../node_modules", import.meta.url)), join(root, "node_modules"), "junction");
}

describe("the server", () => {
  const project = useProject(WITH_CODE);

  it("notices a change to the schema, and says where a broken one is wrong", async () => {
    const { editor } = project;
    editor.save({ "one/bridgewire.json": { schema: "s.graphql" }, "one/s.graphql": "type Query { a: Int }" });
    expect(codes(await project.diagnostics("bridge Query.b <- 1", "one/a.bridge"))).toEqual(["unknown-field"]);
    editor.save({ "one/s.graphql": "type Query { a: Int, b: Int }" });
    await editor.diagnostics("one/a.bridge", none);
    editor.save({ "one/s.graphql": "type Query {\r\n  b: Itn }" });
    const [fault] = await editor.diagnostics("one/s.graphql", some);
    expect(fault).toMatchObject({ code: "invalid-schema", range: { start: { line: 1, character: 5 } } });
  });

  it("notices new settings, and a file that comes and goes", async () => {
    const { editor } = project;
    expect(codes(await project.diagnostics("bridge Query.a <- const.c", "two/a.bridge"))).toEqual(["unknown-const"]);
    editor.save({ "two/bridgewire.json": {}, "two/deep/c.bridge": "version 1.5\nconst c = 1" });
    await editor.diagnostics("two/a.bridge", none);
    rmSync(join(editor.root, "two/deep"), { recursive: true });
    expect(codes(await editor.diagnostics("two/a.bridge", some))).toEqual(["unknown-const"]);
  });

  it("notices a change to a file that the OpenAPI document refers to", async () => {
    const { editor } = project;
    const responses = { 200: { content: { "application/json": { schema: { $ref: "reply.json" } } } } };
    editor.save({
      "three/bridgewire.json": { openapi: { api: "api.json" } },
      "three/api.json": { openapi: "3.1.0", paths: { "/a": { get: { responses } } } },
      "three/reply.json": { properties: { b: {} } },
    });
    const text = 'tool api from std.rest { .baseUrl = "https://a.example" }\nbridge Query.a <- api(get: "/a").b';
    expect(await project.diagnostics(text, "three/a.bridge")).toEqual([]);
    editor.save({ "three/reply.json": { properties: { renamed: {} } } });
    expect(codes(await editor.diagnostics("three/a.bridge", some))).toEqual(["unknown-reply-key"]);
  });

  it.each([
    ["key", { shema: "s.graphql" }, /unknown key "shema". Did you mean "schema"/],
    ["schema", { schema: "gone.graphql" }, /Cannot read .*gone.graphql/],
    ["tie", { openapi: { api: "api.json" } }, /tied to "api", but no tool block has that name/],
  ])("shows a wrong %s in bridgewire.json, and still checks the wiring", async (folder, settings, message) => {
    project.editor.save({ [`${folder}/bridgewire.json`]: settings, [`${folder}/api.json`]: { paths: {} } });
    expect(codes(await project.diagnostics("bridge Query.a <- const.c", `${folder}/a.bridge`))).toEqual([
      "unknown-const",
    ]);
    expect((await project.editor.diagnostics(`${folder}/bridgewire.json`, some))[0].message).toMatch(message);
  });

  it("runs none of a project's JavaScript unless it may, and says so once", async () => {
    const { editor } = project;
    expect(await project.diagnostics(USES_CODE, "code/a.bridge")).toEqual([]);
    expect(await project.diagnostics("", "code/b.bridge")).toEqual([]);
    expect(["tools-ran", "schema-ran"].filter((name) => existsSync(join(editor.root, "code", name)))).toEqual([]);
    expect(editor.messages).toEqual([expect.stringContaining("trustProjectCode")]);
  });
});

describe("the server, with trustProjectCode,", () => {
  const project = useProject(WITH_CODE, { trustProjectCode: true });

  it("knows the tools and the schema of a project's modules, and loads one again when it changes", async () => {
    const { editor } = project;
    linkPackages(editor);
    project.type(USES_CODE, "code/a.bridge");
    const diagnostics = await editor.diagnostics("code/a.bridge", (all) => all.length === 2);
    expect(codes(diagnostics)).toEqual(["unknown-tool", "unknown-argument"]);
    editor.save({ "code/tools.mjs": "export const geocod = () => 1;" });
    expect(codes(await editor.diagnostics("code/a.bridge", (all) => all.length === 1))).toEqual(["unknown-argument"]);
    expect(editor.messages).toEqual([]);
  });

  it("reports a module that fails, and goes on", async () => {
    project.editor.save({ "fails/bridgewire.json": { tools: "t.cjs" }, "fails/t.cjs": 'throw new Error("No key.");' });
    expect(await project.diagnostics("bridge Query.a <- 1", "fails/a.bridge")).toEqual([]);
    expect((await project.editor.diagnostics("fails/bridgewire.json", some))[0].message).toMatch(/No key/);
  });
});

describe("the protocol's libraries", () => {
  const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

  it("are bundled with their licences, and are no dependency", () => {
    const { dependencies, peerDependencies } = JSON.parse(read("package.json"));
    expect(Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => name.startsWith("vscode"))).toEqual(
      [],
    );
    expect(read("dist/cli/lsp/protocol.js")).not.toMatch(/(?:from|require\()\s*"vscode/);
    expect(read("dist/cli/lsp/LICENSES.txt").match(/^vscode-\S+(?= \d)/gm)).toHaveLength(5);
  });
});
