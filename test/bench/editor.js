/** How long an editor waits for the language server, in a project that `bridgewire import` wrote. */
import { ok } from "node:assert";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CURSOR, startEditor } from "../lsp/editor.js";
import { median, printTable } from "./measure.js";

const COMMAND = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const RESOURCES = 60;
const KEYSTROKES = 21;

/** Five operations for each resource. All have one tag, so that they go into one file, which is the slowest case. */
function documentOf(resources) {
  const [paths, schemas] = [{}, {}];
  const json = (schema) => ({ description: "", content: { "application/json": { schema } } });
  const text = { type: "string", description: "Some text." };
  for (let index = 0; index < resources; index++) {
    const [name, ref] = [`Thing${index}`, { $ref: `#/components/schemas/Thing${index}` }];
    const fields = Array.from({ length: 12 }, (_, at) => [`field_${at}`, text]);
    const owner = { $ref: `#/components/schemas/Thing${index >> 1}` };
    schemas[name] = { type: "object", properties: { id: { type: "integer" }, ...Object.fromEntries(fields), owner } };
    const query = ["sort_by", "search", "state"].map((key) => ({ name: key, in: "query", schema: text }));
    paths[`/things${index}`] = {
      get: { operationId: `list${name}`, parameters: query, responses: { 200: json({ type: "array", items: ref }) } },
      post: { operationId: `create${name}`, requestBody: json(ref), responses: { 201: json(ref) } },
    };
    paths[`/things${index}/{id}`] = {
      parameters: [{ name: "id", in: "path", required: true, schema: { type: "integer" } }],
      get: { operationId: `get${name}`, responses: { 200: json(ref) } },
      put: { operationId: `replace${name}`, requestBody: json(ref), responses: { 200: json(ref) } },
      delete: { operationId: `delete${name}`, responses: { 204: { description: "" } } },
    };
  }
  for (const { get, post, put, delete: remove } of Object.values(paths)) {
    for (const operation of [get, post, put, remove].filter(Boolean)) operation.tags = ["things"];
  }
  return { openapi: "3.0.3", servers: [{ url: "https://things.example" }], paths, components: { schemas } };
}

export async function editor() {
  const client = await startEditor();
  client.save({ "api.json": documentOf(RESOURCES) });
  execFileSync(process.execPath, [COMMAND, "import", "openapi", "api.json", "--out", "."], { cwd: client.root });
  const [path, text] = readdirSync(client.root)
    .filter((name) => name.endsWith(".bridge"))
    .map((name) => [name, readFileSync(join(client.root, name), "utf8")])
    .reduce((a, b) => (b[1].length > a[1].length ? b : a));
  const [tool] = Object.keys(JSON.parse(readFileSync(join(client.root, "bridgewire.json"), "utf8")).openapi);

  const cases = {
    "An output field": [`bridge Thing7.owner {\n  output.${CURSOR}\n}`, "field0"],
    "A name or a tool": [`bridge Thing7.owner <- ${CURSOR}`, tool],
    "A key of `parent`": [`bridge Thing7.owner <- parent.${CURSOR}`, "field_0"],
    "A path": [`bridge Thing7.owner <- ${tool}(get: "${CURSOR}")`, '"/things3"'],
    "A key of a reply": [`bridge Thing7.owner <- ${tool}(get: "/things3/1").${CURSOR}`, "field_0"],
  };
  const rows = [];
  for (const [title, [block, expected]] of Object.entries(cases)) {
    const at = client.type(path, `${text}\n${block}\n`);
    await client.diagnostics(path);
    const [completion, diagnostics] = [[], []];
    for (let count = 0; count < KEYSTROKES; count++) {
      const start = performance.now();
      client.insert(path, at.position, "x");
      at.position = { ...at.position, character: at.position.character + 1 };
      const items = await client.ask("completion", at);
      completion.push(performance.now() - start);
      await client.diagnostics(path);
      diagnostics.push(performance.now() - start);
      ok(
        items.some(({ label }) => label === expected),
        `${title}: ${expected} is not offered.`,
      );
    }
    rows.push([title, ...[completion, diagnostics].map((times) => `${Math.round(median(times))} ms`)]);
  }
  ok(client.logs.length === 0, client.logs[0]);
  await client.stop();
  const title = `From a keystroke, with ${RESOURCES * 5} operations and ${text.split("\n").length} lines in the open file`;
  printTable(title, [["Typing", "Completion (target 50 ms)", "Diagnostics (target 300 ms)"], ...rows]);
}
