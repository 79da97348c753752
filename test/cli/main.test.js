import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { GREETING, MAIN, project, ROOT } from "./support.js";

const { run } = project({ "greet.bridge": GREETING, "empty/notes.txt": "" });

describe.concurrent("the command", () => {
  it("starts with a shebang, and prints the package's version", async () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
    expect(readFileSync(MAIN, "utf8")).toMatch(/^#!\/usr\/bin\/env node\n/);
    expect(await run("--version")).toEqual({ status: 0, stdout: `${version}\n`, stderr: "" });
  });

  it("has help with examples for every command, whose options are all in the manual", async () => {
    const manual = ["cli", "contract", "openapi", "editors"]
      .map((page) => readFileSync(join(ROOT, `docs/${page}.md`), "utf8"))
      .join();
    const { stdout: overview } = await run("--help");
    const names = [
      ...overview
        .split("Commands:")[1]
        .split("Options:")[0]
        .matchAll(/^ {2}(\w+)/gm),
    ].map(([, name]) => name);
    expect(names.toSorted().join(" ")).toBe("check compile export fmt graph import lsp migrate parse run serve");
    for (const [at, { status, stdout }] of (await Promise.all(names.map((name) => run([name, "-h"])))).entries()) {
      expect(status).toBe(0);
      expect(stdout).toContain(`Examples:\n  bridgewire ${names[at]} `);
      for (const [, option] of stdout.matchAll(/^ {2}(--[\w-]+)/gm)) expect(manual).toContain(option);
      for (const [, option, value] of stdout.matchAll(/^ {2}(--[\w-]+ \w+).*\(default (\d+)\)/gm)) {
        expect(manual).toContain(`| \`${option}\` | ${value} |`);
      }
    }
  });

  it.each([
    [[], "Usage: bridgewire COMMAND"],
    ["chek .", 'Unknown command "chek". Did you mean "check"?'],
    ["fmt", "Name at least one .bridge file or folder."],
    ["fmt . --chek", 'Unknown option --chek. Did you mean "--check"?'],
    ["fmt . --check=yes", "--check takes no value."],
    ["run . Query.greet --input --trace", "--input needs a value: --input JSON."],
    ["run . Query.greet --input {} --input {}", "--input may be given only once."],
    ["run . Query.greet --timeout soon", "--timeout must be a whole number"],
    ["run . Query.greet --env KEY=hunter2", /^(?!.*hunter2).*pass --env KEY\./s],
    ["run . Query.greet --query {greet}", "--query takes no Type.field"],
    ["run . --query {greet} --input {}", "--input doesn't go with --query"],
    ["run .", "Name a bridge after the files, as Type.field. The files have: Query.greet."],
    ["run . Query.gret", 'Did you mean "Query.greet"?'],
    ["run . Query.greet --tools none.js", "Cannot read none.js: there is no such file or folder."],
    ["parse gret.bridge", 'Cannot read gret.bridge: there is no such file or folder. Did you mean "greet.bridge"?'],
    ["parse empty", "There are no .bridge files in empty."],
    ["export . --out contract", "--schema is required."],
  ])("takes %j for misuse, and says why on stderr", async (args, message) => {
    const { status, stdout, stderr } = await run(args);
    expect(stderr).toMatch(message);
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  });
});
