import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, it, onTestFinished } from "vitest";
import { bundle } from "../support/bundle.js";
import { exampleOf } from "../support/docs.js";
import { findProgram } from "../support/installed.js";

const workerd = findProgram("workerd");

/** The worker's every `fetch` goes to the service `upstream`, so nothing leaves the process. */
const CONFIG = `
  using Workerd = import "/workerd/workerd.capnp";
  const config :Workerd.Config = (services = [
    (name = "main", worker = (
      modules = [(name = "main.js", esModule = embed "main.js"), (name = "gateway.js", esModule = embed "gateway.js")],
      compatibilityDate = "2025-01-01",
      globalOutbound = "upstream")),
    (name = "upstream", worker = (
      modules = [(name = "upstream.js", esModule = embed "upstream.js")],
      compatibilityDate = "2025-01-01",
      globalOutbound = "upstream")),
  ]);`;

const UPSTREAM = `export default {
  fetch(request) {
    const { pathname, searchParams } = new URL(request.url);
    if (pathname === "/down") return new Response("no", { status: 503 });
    const rows = searchParams.get("id").split(",").map((id) => ({ id, name: "Crate " + id }));
    return Response.json({ rows, request: crypto.randomUUID() }, { headers: { "cache-control": "max-age=60" } });
  },
};`;

/** The responses of a bundled gateway to the queries, asked one after another inside workerd. */
async function askInWorkerd(gateway, queries) {
  const folder = mkdtempSync(join(tmpdir(), "bridgewire-workerd-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const main = `import gateway from "./gateway.js";
    export default { async test() {
      for (const query of ${JSON.stringify(queries)}) {
        const response = await gateway.fetch(new Request("http://gateway.test/graphql?" + new URLSearchParams({ query })));
        console.log("RESPONSE " + await response.text());
      }
    } };`;
  const files = {
    "config.capnp": CONFIG,
    "main.js": main,
    "upstream.js": UPSTREAM,
    "gateway.js": (await bundle(gateway)).code,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const { stdout, stderr } = await promisify(execFile)(workerd, ["test", "config.capnp"], { cwd: folder });
  return [...(stdout + stderr).matchAll(/RESPONSE (.*)/g)].map(([, json]) => JSON.parse(json));
}

it.skipIf(!workerd)("the manual's worker answers a query in workerd", async () => {
  const text = `const text = ${JSON.stringify(exampleOf("docs/without-graphql.md", "greeting"))};`;
  expect(
    await askInWorkerd(text + exampleOf("docs/without-graphql.md", "worker"), [
      '{ greeting(name: "Oslo") { text loud } }',
    ]),
  ).toEqual([{ data: { greeting: { text: "Hello, Oslo", loud: "OSLO" } } }]);
});

it.skipIf(!workerd)("httpCall batches, caches and fails field by field in workerd", async () => {
  const text = `version 1.5
    tool api from httpCall { .baseUrl = "http://upstream.test" }
    tool crates from api {
      .path = /crates
      .http.batch = { "param": "id", "key": "id", "rows": "rows" }
    }
    bridge Query.q {
      with api as first
      with api as down
      with output as o
      first.id = 1
      down.path = /down
      o.request <- first.request
      o.down <- down.x
      o.crates <- [1, 2][] as id {
        with crates as c
        c.id <- id
        .name <- c.name
      }
    }`;
  const gateway = `
    import { bridgeTransform, parseBridge } from "bridgewire";
    import { createSchema, createYoga } from "graphql-yoga";
    const typeDefs = "type Query { q: Q } type Q { request: ID, down: ID, crates: [Crate] } type Crate { name: String }";
    const schema = bridgeTransform(createSchema({ typeDefs }), parseBridge(${JSON.stringify(text)}));
    export default { fetch: createYoga({ schema }).fetch };`;

  const [first, second] = await askInWorkerd(gateway, ["{ q { request down crates { name } } }", "{ q { request } }"]);
  expect(first).toMatchObject({
    data: { q: { request: expect.any(String), down: null, crates: [{ name: "Crate 1" }, { name: "Crate 2" }] } },
    errors: [{ path: ["q", "down"], extensions: { code: "UPSTREAM_ERROR", status: 503 } }],
  });
  expect(second).toEqual({ data: { q: { request: first.data.q.request } } });
});
