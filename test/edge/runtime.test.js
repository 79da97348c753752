import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { describe, expect, it } from "vitest";
import { bundle } from "../support/bundle.js";

describe("bridgewire/runtime", () => {
  it("loads no parser, no graphql and no Node module", async () => {
    const { files } = await bundle('export * from "bridgewire/runtime";');
    expect(files).toContain("dist/interpreter/execute.js");
    expect(files.filter((file) => /graphql|parser|lexer|classic\/|compiler/.test(file))).toEqual([]);
  });

  it("passes the conformance cases where code generation is forbidden", async () => {
    const script = fileURLToPath(new URL("../conformance/run.js", import.meta.url));
    const { stdout } = await promisify(execFile)(process.execPath, ["--disallow-code-generation-from-strings", script]);
    expect(stdout).toMatch(/^\d{3,} passed, 0 failed$/m);
  });
});
