import { once } from "node:events";
import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { request } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { getIntrospectionQuery } from "graphql";
import { beforeAll, describe, expect, it } from "vitest";
import { listen } from "../support/servers.js";
import { bridgeOf, fileOf, GREETING, GREETING_SCHEMA, project, ROOT } from "./support.js";
import { itInLongRun } from "../support/long.js";

const FILES = { "a.bridge": GREETING, "schema.graphql": GREETING_SCHEMA };
const SERVE = "serve . --schema schema.graphql";
const GREET = '{ greet(name: "Zoë") { text } }';
const GREETED = { data: { greet: { text: "Grüß dich, Zoë" } } };

async function serve(folder, args = "", options = {}) {
  const server = folder.start(`${SERVE} --port 0 ${args}`.trim(), options);
  const [url] = await server.waitFor("stdout", /http:\S+/);
  const post = (query, headers) =>
    fetch(url, {
      method: "POST",
      headers: { "content-type": "application/json", ...headers },
      body: JSON.stringify({ query }),
    });
  const ask = async (query, headers) => (await post(query, headers)).json();
  const page = async () => (await fetch(url, { headers: { accept: "text/html" } })).text();
  return { ...server, url, port: new URL(url).port, post, ask, page };
}

describe("serve", () => {
  let server;
  beforeAll(async () => {
    const folder = project({
      ...FILES,
      "b.bridge": fileOf(
        bridgeOf("Query.context", "o <- ctx"),
        bridgeOf("Query.broken", "with broken\no <- broken ?? ctx.env.OTHER"),
      ),
      "schema.graphql": `${GREETING_SCHEMA} scalar JSON extend type Query { context: JSON, broken: String, self: Query }`,
      "tools.mjs": 'export const broken = () => { throw new Error("password rejected"); };',
    });
    const env = { KEY: "named", OTHER: "not named", NODE_ENV: "development" };
    server = await serve(folder, "--tools tools.mjs --env KEY --cors https://app.example/ --allow-host api.example", {
      env,
    });
  });

  it("has the inspector only with --inspect", async () => {
    expect((await fetch(new URL("/inspect", server.url))).status).toBe(404);
    const inspected = await serve(project(FILES), "--inspect");
    const [page] = await inspected.waitFor("stdout", /http:\S+\/inspect/);
    for (let run = 0; run < 3; run++) expect(await inspected.ask(GREET)).toEqual(GREETED);
    const [{ id }] = await (await fetch(`${page}/operations`)).json();
    const { data, fields } = await (await fetch(`${page}/operations/${id}`)).json();
    expect(data).toEqual(GREETED.data);
    expect(fields.at(-1)).toMatchObject({
      path: ["greet", "text"],
      wires: expect.arrayContaining([expect.any(Number)]),
    });
  });

  it("answers queries on loopback, and has a health route and no landing page", async () => {
    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/graphql$/);
    expect(await server.ask(GREET)).toEqual(GREETED);
    expect(await (await fetch(new URL("/health", server.url))).json()).toEqual({ status: "ok" });
    const root = await fetch(new URL("/", server.url), { headers: { accept: "text/html" } });
    expect([root.status, await root.text()]).toEqual([404, ""]);
  });

  it("shows wires the named variables and the request's headers, and nothing else", async () => {
    const { data } = await server.ask("{ context }", { "X-User": "ada" });
    expect(data.context).toEqual({ env: { KEY: "named" }, headers: expect.objectContaining({ "x-user": "ada" }) });
    await server.waitFor("stderr", /reads context\.env\.OTHER, which will be missing\. Add --env OTHER\./);
  });

  it("masks a tool's error, even in development, and logs its place", async () => {
    const reply = JSON.stringify(await server.ask("{ broken }"));
    expect(reply).toContain("Unexpected error.");
    expect(reply).not.toMatch(/password|b\.bridge/);
    await server.waitFor("stderr", /Bridge Execution Error: password rejected\n {2}--> b\.bridge:15:6/);
    expect(server.output.stderr).not.toMatch(/^ +at /m);
  });

  it("serves GraphiQL from itself, with limits that its introspection passes", async () => {
    expect(await server.page()).not.toMatch(/<script[^>]* src="https?:/);
    const everything = { specifiedByUrl: true, directiveIsRepeatable: true, inputValueDeprecation: true };
    expect(await server.ask(getIntrospectionQuery(everything))).toEqual({ data: expect.any(Object) });
    const { errors } = await server.ask(`${"{ self ".repeat(20)}{ broken }${"}".repeat(20)}`);
    expect(errors[0].extensions).toMatchObject({ code: "LIMIT_EXCEEDED", limit: 20 });
  });

  it("takes requests only from its own pages and those of --cors, never with credentials", async () => {
    const from = async (origin) => {
      const { status, headers } = await server.post(GREET, { origin });
      return [status, headers.get("access-control-allow-origin"), headers.get("access-control-allow-credentials")];
    };
    expect(await from("https://other.example")).toEqual([403, null, null]);
    expect(await from("https://app.example")).toEqual([200, "https://app.example", null]);
    expect((await from(new URL(server.url).origin))[0]).toBe(200);
  });

  it("answers only to localhost and the names of --allow-host", async () => {
    const statusAs = async (host) => {
      const [response] = await once(
        request(`${server.url}?query={__typename}`, { headers: { host } }).end(),
        "response",
      );
      return response.resume().statusCode;
    };
    expect(await Promise.all(["localhost:1", "[::1]:1", "API.example", "other.example"].map(statusAs))).toEqual([
      200, 200, 200, 403,
    ]);
  });

  it("says that a port is busy", async () => {
    const { status, stderr } = await project(FILES).run(`${SERVE} --port ${server.port}`);
    expect({ status, stderr }).toEqual({
      status: 1,
      stderr: expect.stringContaining(`Port ${server.port} is already in use`),
    });
  });
});

describe.concurrent("serve, at start-up,", () => {
  const misspelt = { ...FILES, "a.bridge": GREETING.replace("o.text", "o.txet") };

  it("names the variables that are not set", async () => {
    const { status, stderr } = await project(FILES).run(`${SERVE} --env A --env B,PATH`);
    expect({ status, stderr }).toEqual({
      status: 2,
      stderr: expect.stringContaining("not set in the environment: A, B."),
    });
  });

  it("refuses wiring with errors", async () => {
    const { status, stderr } = await project(misspelt).run(`${SERVE} --port 0`);
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining("a.bridge:7:3: error") });
  });

  it("takes other limits, and wiring with errors, when told to", async () => {
    const { ask } = await serve(project(misspelt), "--allow-errors --max-aliases 1 --no-introspection");
    expect(await ask(GREET)).toEqual({ data: { greet: { text: null } } });
    for (const query of ["{ a: __typename b: __typename }", "{ __schema { description } }"]) {
      expect((await ask(query)).errors[0].extensions.code).toBe("LIMIT_EXCEEDED");
    }
  });

  itInLongRun("says how to install Yoga, and when it is installed globally uses the project's", async () => {
    const main = installGlobally();
    const folder = project(FILES);
    const { status, stderr } = await folder.run(SERVE, { main });
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining("npm install graphql-yoga") });

    mkdirSync(folder.path("node_modules"));
    symlinkSync(join(ROOT, "node_modules/graphql-yoga"), folder.path("node_modules/graphql-yoga"));
    const { ask, page, waitFor } = await serve(folder, "", { main });
    expect(await ask(GREET)).toEqual(GREETED);
    expect(await page()).toMatch(/graphiql/i);
    await waitFor("stderr", /CDN.*npm install @graphql-yoga\/render-graphiql/);
  });
});

/** A copy of the package with a graphql of its own, and no Yoga. Gives the path of its command. */
function installGlobally() {
  const { path } = project({ "package.json": readFileSync(join(ROOT, "package.json")) });
  const copied = ["dist", "node_modules/graphql", "node_modules/@graphql-tools/utils"];
  const filter = (source) => !/\.(?:ts|cts|flow|map)$/.test(source);
  for (const name of copied) cpSync(join(ROOT, name), path(name), { recursive: true, filter });
  for (const name of readdirSync(join(ROOT, "node_modules"))) {
    if (!/^@?graphql(?:-tools|-yoga)?$/.test(name))
      symlinkSync(join(ROOT, "node_modules", name), path(`node_modules/${name}`));
  }
  return path("dist/cli/main.js");
}

describe("serve --watch", () => {
  it("follows renames, new files and the schema, and keeps the last good wiring", async () => {
    const folder = project(FILES);
    const { ask, output, waitFor } = await serve(folder, "--watch");
    const edit = async (name, text, outcome) => {
      const seen = output.stderr.length;
      folder.write(".draft", text);
      renameSync(folder.path(".draft"), folder.path(name));
      await waitFor("stderr", outcome, seen);
    };
    await edit("a.bridge", `${GREETING}}`, /a\.bridge:9:1: error: [^]*Still serving the last good wiring/);
    await edit("a.bridge", GREETING.replace("o.text", "o.txet"), /unknown-output-field[^]*Still serving/);
    expect(await ask(GREET)).toEqual(GREETED);

    await edit("a.bridge", GREETING.replace("Grüß dich", "Hi"), /Reloaded/);
    await edit("schema.graphql", `${GREETING_SCHEMA} extend type Query { n: Int }`, /Reloaded/);
    mkdirSync(folder.path("more"));
    await edit("more/n.bridge", "version 1.5 bridge Query.n { with output as o  o = 7 }", /Reloaded/);
    expect(await ask('{ n greet(name: "Zoë") { text } }')).toEqual({ data: { n: 7, greet: { text: "Hi, Zoë" } } });
  });
});

describe("serve, on a signal,", () => {
  /** A server with one request in progress, which waits for the upstream's `response`. */
  async function busyServer(args) {
    let arrived;
    const held = new Promise((resolve) => (arrived = resolve));
    const upstream = await listen((_, response) => arrived(response));
    const wiring = `version 1.5 bridge Query.slow { with std.httpCall as h  with output as o  h.baseUrl = "${upstream}"  o <- h }`;
    const server = await serve(project({ "a.bridge": wiring, "schema.graphql": "type Query { slow: Int }" }), args);
    const reply = server.ask("{ slow }").catch(() => "cut off");
    return { ...server, reply, response: await held };
  }

  it.each(["SIGTERM", "SIGINT"])("lets requests finish after %s, and waits for no idle connection", async (signal) => {
    const { child, port, waitFor, ask, response, reply, ended } = await busyServer();
    await once(
      connect(port, "127.0.0.1").on("error", () => {}),
      "connect",
    );
    child.kill(signal);
    await waitFor("stderr", /Finishing 1 request/);
    await expect(ask("{ __typename }")).rejects.toThrow();
    response.end("7");
    expect(await reply).toEqual({ data: { slow: 7 } });
    expect((await ended).status).toBe(0);
  });

  it("gives up on them after --grace", async () => {
    const { child, reply, ended } = await busyServer("--grace 0");
    child.kill("SIGTERM");
    expect(await ended).toMatchObject({ status: 1, stderr: expect.stringContaining("1 request unanswered") });
    expect(await reply).toBe("cut off");
  });
});
