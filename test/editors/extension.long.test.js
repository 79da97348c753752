import { execFileSync, execSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, posix, relative } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { openWindow } from "./vscode.js";

const ROOT = fileURLToPath(new URL("../../", import.meta.url));
const COMMAND = join(ROOT, "dist/cli/main.js");
const scratch = mkdtempSync(join(tmpdir(), "bridgewire vsix-"));
/** The bundle out of the .vsix, in a folder with no node_modules above it. */
const BUNDLE = join(scratch, "extension.js");
const WAIT = { timeout: 30_000 };
let packed;

async function unzip(path) {
  const yauzl = createRequire(join(ROOT, "editors/package.json"))("yauzl");
  const zip = await promisify(yauzl.open)(path, { autoClose: false });
  const [entries, files] = [[], {}];
  await new Promise((resolve) => zip.on("entry", (entry) => entries.push(entry)).on("end", resolve));
  for (const entry of entries) files[entry.fileName] = await text(await promisify(zip.openReadStream).call(zip, entry));
  zip.close();
  return files;
}

beforeAll(async () => {
  execSync("npm run vsix", { cwd: ROOT, encoding: "utf8" });
  packed = await unzip(join(ROOT, "editors/bridgewire.vsix"));
  writeFileSync(BUNDLE, packed["extension/dist/extension.js"]);
}, 600_000);
afterAll(() => rmSync(scratch, { recursive: true }));

describe("the .vsix", () => {
  it("holds what its manifest names, the licences, and nothing else", () => {
    const { main, contributes } = JSON.parse(packed["extension/package.json"]);
    const named = [
      main,
      ...contributes.grammars.map(({ path }) => path),
      ...contributes.languages.map(({ configuration }) => configuration),
      ...contributes.jsonValidation.map(({ url }) => url),
    ];
    const inside = [...named, "package.json", "dist/licenses.txt"].map((path) => posix.join("extension", path));
    expect(Object.keys(packed).sort()).toEqual(["[Content_Types].xml", "extension.vsixmanifest", ...inside].sort());
    expect(packed["extension/dist/licenses.txt"]).toContain("vscode-languageclient");
    expect(contributes.jsonValidation).toMatchObject([{ fileMatch: "bridgewire.json" }]);
  });

  it("stays out of git and of the npm package, which has what is needed to build it", () => {
    const output = ["editors/bridgewire.vsix", "editors/dist", "editors/node_modules"];
    const run = (command, ...args) => execFileSync(command, args, { cwd: ROOT, encoding: "utf8" });
    expect(run("git", "check-ignore", ...output)).toBe(`${output.join("\n")}\n`);

    // Packing the repository itself would rebuild dist/ under the other tests, even with --ignore-scripts on npm 10.
    const copy = join(scratch, "package");
    const { name, version, files } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
    cpSync(join(ROOT, "editors"), join(copy, "editors"), {
      recursive: true,
      filter: (path) => !/node_modules.(?!yauzl)/.test(relative(ROOT, path)),
    });
    writeFileSync(join(copy, "package.json"), JSON.stringify({ name, version, files }));
    const paths = JSON.parse(run("npm", "pack", "--dry-run", "--json", copy))[0].files.map(({ path }) => path);
    expect(paths.filter((path) => output.some((place) => path.startsWith(place)))).toEqual([]);
    expect(paths).toEqual(expect.arrayContaining(["editors/package-lock.json", "editors/src/extension.ts"]));
  });
});

describe("the extension", () => {
  const FILES = {
    "bridgewire.json": JSON.stringify({ schema: "schema.graphql", tools: "tools.mjs" }),
    "schema.graphql": "type Query { title: String }",
    "tools.mjs": `import { writeFileSync } from "node:fs";
      writeFileSync(new URL("ran", import.meta.url), "");
      export const shout = () => "A";`,
    "main.bridge": "version 1.5\nbridge Query.titel <- input.a\n",
  };

  /** The project is one package of the workspace, and bridgewire is installed in that package. */
  async function open({ installed = true, ...options } = {}) {
    const folder = mkdtempSync(join(scratch, "workspace-"));
    const inProject = (path) => join(folder, "api", path);
    const link = inProject("node_modules/bridgewire");
    mkdirSync(dirname(link), { recursive: true });
    for (const [path, content] of Object.entries(FILES)) writeFileSync(inProject(path), content);
    const install = () => symlinkSync(ROOT, link, "junction");
    if (installed) install();
    const window = openWindow(BUNDLE, { folder, path: inProject("main.bridge"), ...options });
    onTestFinished(window.deactivate);
    await window.activate({ subscriptions: [] });
    const checked = () => expect.poll(window.messages, WAIT).toContainEqual(expect.stringContaining('"title"'));
    return { ...window, install, checked, hasRunCode: () => existsSync(inProject("ran")) };
  }

  it("starts the workspace's own server, shows its diagnostics and watches the project's files", async () => {
    const window = await open();
    await window.checked();
    expect(window.hasRunCode()).toBe(false);
    expect(window.watched).toEqual([expect.stringMatching(/bridge,graphql,.*json,yaml/)]);
  });

  it("says what to do if there is no bridgewire, and starts once that is done", async () => {
    const window = await open({ installed: false });
    expect(window.warnings).toEqual([expect.stringContaining("Install it and graphql there")]);
    window.install();
    await window.run("bridgewire.restart");
    await window.checked();
  });

  it("starts nothing that a workspace chooses until it is trusted", async () => {
    const userSettings = { path: "api/node_modules/bridgewire/dist/cli/main.js" };
    const window = await open({ isTrusted: false, userSettings, workspaceSettings: { path: COMMAND } });
    expect(window.warnings).toEqual([expect.stringContaining("This workspace is not trusted")]);
    expect(window.watched).toEqual([]);
    await window.grantTrust();
    await window.checked();
  });

  it("names a configured path that does not exist", async () => {
    const window = await open({ userSettings: { path: "missing.js" } });
    expect(window.warnings).toEqual([expect.stringMatching(/"bridgewire.path" names .*missing.js, which does not/)]);
  });

  it.each([
    [true, "the user's setting", { userSettings: { trustProjectCode: true } }],
    [false, "the workspace's setting", { workspaceSettings: { trustProjectCode: true } }],
    [false, "an untrusted workspace", { isTrusted: false, userSettings: { trustProjectCode: true, path: COMMAND } }],
  ])("runs the project's code: %s, with %s", async (runs, _, options) => {
    const window = await open(options);
    await window.checked();
    expect(window.hasRunCode()).toBe(runs);
  });
});
