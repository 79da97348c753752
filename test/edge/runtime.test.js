import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { describe, expect, it } from "vitest";
import { bundle } from "../support/bundle.js";
import { itInLongRun } from "../support/long.js";

describe("a bundle", () => {
  it.each([
    { target: "the edge", options: {} },
    { target: "a browser", options: { conditions: undefined } },
    { target: "Node", options: { conditions: undefined, platform: "node" } },
  ])(
    "for $target holds only the ES modules, even if the package is both imported and required",
    async ({ options }) => {
      const entries = ["bridgewire", "bridgewire/runtime", "bridgewire/compiler"];
      const source = entries.map((entry) => `export * from "${entry}"; console.log(require("${entry}"));`).join("");
      const { files } = await bundle(source, options);
      expect(files).toContain("dist/index.js");
      expect(files.filter((file) => file.startsWith("dist/cjs/"))).toEqual([]);
    },
  );

  it("leaves out what is not imported", async () => {
    const { code } = await bundle('export { parseBridge } from "bridgewire";');
    expect(code).toContain("function parseBridge(");
    expect(code).not.toMatch(/bridgeTransform|createHttpCall|GraphQLSchema/);
  });
});

describe("bridgewire/runtime", () => {
  it("loads no parser, no graphql and no Node module", async () => {
    const { files } = await bundle('export * from "bridgewire/runtime";');
    expect(files).toContain("dist/engines/closures/execute.js");
    expect(files.filter((file) => /graphql|parser|lexer|classic\/|codegen/.test(file))).toEqual([]);
  });

  it("loads none of what tools tell the check about themselves", async () => {
    const { files, code } = await bundle('export * from "bridgewire/runtime";');
    expect(files).toContain("dist/std/http/http-call.js");
    expect(files.filter((file) => /descriptions\/|wired-object/.test(file))).toEqual([]);
    expect(code).not.toContain("misplaced-setting");
  });

  itInLongRun("passes the conformance cases where code generation is forbidden", async () => {
    const script = fileURLToPath(new URL("../conformance/run.js", import.meta.url));
    const { stdout } = await promisify(execFile)(process.execPath, ["--disallow-code-generation-from-strings", script]);
    expect(stdout).toMatch(/^\d{3,} passed, 0 failed$/m);
  });
});
