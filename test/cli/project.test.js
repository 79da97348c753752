import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { bridgeOf, fileOf, GREETING, GREETING_SCHEMA, project, ROOT } from "./support.js";

const withSettings = (settings, files) =>
  project({
    "bridgewire.json": typeof settings === "string" ? settings : JSON.stringify(settings),
    "wiring/greet.bridge": GREETING,
    "schema.graphql": GREETING_SCHEMA,
    "other/broken.bridge": "version 1.5\nbridge {",
    ...files,
  });
const SETTINGS = { files: "wiring", schema: ["schema.graphql"] };

describe.concurrent("bridgewire.json", () => {
  it.each(["check", "fmt --check", "graph", "parse", "migrate", "compile Query.greet", "export --out contract"])(
    "gives its files to %s",
    async (command) => {
      expect(await withSettings(SETTINGS).run(command)).toMatchObject({ status: 0 });
    },
  );

  it("gives its schema to the check and to a query, and lets one bridge run without it", async () => {
    const { run } = withSettings(SETTINGS);
    expect((await run("check")).stderr).toBe("No findings.\n");
    expect((await run(["run", "--query", "{ greet { nothing } }"])).stderr).toContain('Cannot query field "nothing"');
    expect(JSON.parse((await run('run Query.greet --input {"name":"Bo"}')).stdout)).toEqual({ text: "Grüß dich, Bo" });
  });

  it("yields to a flag, and is not read when files are named", async () => {
    const { run } = withSettings(SETTINGS, { "bare.graphql": "type Query { other: Int }" });
    expect(await run("check --schema bare.graphql")).toMatchObject({ status: 1 });
    expect((await run("check wiring")).stderr).toContain("Add --schema");
  });

  it("lets wires read the variables that it lists, set or not, and no others", async () => {
    const wiring = fileOf(bridgeOf("Query.env", "  o <- ctx.env"));
    const { run } = withSettings({ files: "env.bridge", env: ["SET", "UNSET"] }, { "env.bridge": wiring });
    const { stdout } = await run("run Query.env", { env: { SET: "yes", OTHER: "no" } });
    expect(JSON.parse(stdout)).toEqual({ SET: "yes" });
  });

  it.each([
    ['{"file": "wiring"}', 'unknown key "file". Did you mean "files"?'],
    ['{"files": [1]}', '"files" in bridgewire.json must be a path, or a list of them.'],
    ['{"openapi": "api.yaml"}', '"openapi" in bridgewire.json must be like {"api": "api.yaml"}.'],
    ['{"files": "wiring",}', "bridgewire.json is not valid JSON at line 1"],
    ["[]", "must hold a JSON object"],
  ])("is refused if it holds %s", async (text, message) => {
    expect(await withSettings(text).run("check")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });

  it("takes every key that its JSON Schema has", async () => {
    const { properties } = JSON.parse(readFileSync(join(ROOT, "editors/bridgewire.schema.json"), "utf8"));
    const settings = { $schema: "x", ...SETTINGS, tools: "tools.js", env: [], openapi: {} };
    expect(Object.keys(properties).sort()).toEqual(Object.keys(settings).sort());
    expect(await withSettings(settings).run("parse")).toMatchObject({ status: 0 });
  });
});
