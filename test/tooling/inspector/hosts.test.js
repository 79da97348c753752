import { connect } from "node:net";
import { once } from "node:events";
import { ApolloServer } from "@apollo/server";
import { expressMiddleware } from "@as-integrations/express5";
import * as bridgewire from "bridgewire";
import { apolloBridgeInspector, useBridgeInspector } from "bridgewire/inspector";
import express from "express";
import { getIntrospectionQuery } from "graphql";
import { describe, expect, it, onTestFinished } from "vitest";
import { bundle } from "../../support/bundle.js";
import { listen } from "../../support/servers.js";
import { clientOf, GREETING, schemaOf, startInspected } from "./support.js";

/** Makes the server believe that its peer has this address, although the test's socket is on loopback. */
const seeingPeer = (handler, peer) => (request, response) => {
  if (peer) Object.defineProperty(request.socket, "remoteAddress", { value: peer, configurable: true });
  handler(request, response);
};

const onYoga = (use) => async (options, peer) => {
  const { yoga } = await startInspected({ ...GREETING, plugins: [use(options)] });
  return clientOf(await listen(seeingPeer(yoga, peer)));
};

async function onApollo(options, peer) {
  const inspector = apolloBridgeInspector(options);
  const server = new ApolloServer({ schema: schemaOf(GREETING), plugins: [inspector] });
  await server.start();
  onTestFinished(() => server.stop());
  const app = express();
  app.use((_, response, next) => (response.setHeader("access-control-allow-origin", "*"), next()));
  app.use(inspector.middleware);
  app.use("/graphql", express.json({ limit: "1mb" }), expressMiddleware(server));
  return clientOf(await listen(seeingPeer(app, peer)));
}

const ROUTES = ["/inspect", "/inspect/", "/inspect/page.js", "/inspect/page.css", "/inspect/operations"];

describe.each([
  ["Yoga", onYoga(useBridgeInspector)],
  ["Yoga, from the main entry point", onYoga(bridgewire.useBridgeInspector)],
  ["Apollo", onApollo],
])("the inspector on %s", (_, start) => {
  const statusesOf = async ({ visit }, headers) => [
    ...new Set(await Promise.all(ROUTES.map(async (route) => (await visit(route, headers)).status))),
  ];

  it("lists the operations, the newest first, with the invalid ones and without introspection", async () => {
    const { post, list, recordOf } = await start();
    const record = await recordOf("query Hello($name: String) { greet(name: $name) }", { name: "Ada" });
    expect(record).toMatchObject({
      variables: { name: "Ada" },
      data: { greet: "Hello, Ada" },
      fields: [{ wires: [0] }],
    });
    await post(getIntrospectionQuery());
    await post("{ nope }");
    expect(await list()).toMatchObject([
      { name: "{ nope }", errorCount: 1 },
      { name: "Hello", errorCount: 0 },
    ]);
  });

  it("lets nothing be stored, framed, or loaded from elsewhere", async () => {
    const { visit } = await start();
    for (const route of [...ROUTES, "/inspect/operations/none"]) {
      const { headers } = await visit(route);
      expect(headers["cache-control"]).toBe("no-store");
      expect(headers["content-security-policy"]).toMatch(
        /^default-src 'none'; script-src 'self';.*frame-ancestors 'none'/,
      );
    }
    expect((await visit("/inspect/page.js")).body).toMatch(/Preact[^]*Permission is hereby granted/);
    expect((await visit("/inspect/operations", {}, "DELETE")).status).toBe(405);
  });

  it("answers only its own page, under a loopback name, and not through a proxy", async () => {
    const client = await start();
    for (const headers of [
      { origin: client.origin, "sec-fetch-site": "same-origin" },
      { host: "localhost:1" },
      { host: "[::1]" },
    ]) {
      expect(await statusesOf(client, headers)).toEqual([200]);
    }
    for (const headers of [
      { host: "rebound.example" },
      { host: "localhost.example" },
      { host: "127.0.0.1.example" },
      { origin: "http://127.0.0.1:1" },
      { origin: "null" },
      { "sec-fetch-site": "cross-site" },
      { "sec-fetch-site": "same-site" },
      { "x-forwarded-for": "127.0.0.1" },
      { forwarded: "for=192.0.2.1" },
      { via: "1.1 proxy" },
    ]) {
      expect(await statusesOf(client, headers), JSON.stringify(headers)).toEqual([403]);
    }
    const link = { "sec-fetch-site": "cross-site", "sec-fetch-dest": "document" };
    expect((await client.visit("/inspect", link)).status).toBe(200);
    expect((await client.visit("/inspect/operations", link)).status).toBe(403);
  });

  it("takes HTTP/1.0 for the sign of a proxy", async () => {
    const { port } = new URL((await start()).origin);
    const socket = connect(port, "127.0.0.1");
    socket.write("GET /inspect/operations HTTP/1.0\r\nHost: 127.0.0.1\r\n\r\n");
    expect(String(await once(socket, "data"))).toMatch(/^HTTP\/1.1 403/);
    socket.destroy();
  });

  it("answers only a loopback peer", async () => {
    expect(await statusesOf(await start({}, "192.0.2.1"))).toEqual([403]);
    expect(await statusesOf(await start({}, "::ffff:127.0.0.1"))).toEqual([200]);
  });

  it("leaves the decision to authorize, but lets no other origin read the answer", async () => {
    const authorize = async ({ headers }) => JSON.parse(headers.get?.("x-verdict") ?? headers["x-verdict"] ?? "false");
    const client = await start({ authorize }, "192.0.2.1");
    const visitor = { host: "api.example", "x-forwarded-for": "192.0.2.2", origin: "https://other.example" };
    const allowed = await client.visit("/inspect/operations", { ...visitor, "x-verdict": "true" });
    expect([allowed.status, allowed.headers["access-control-allow-origin"]]).toEqual([200, undefined]);
    expect(await statusesOf(client, { "x-verdict": '"truthy"' })).toEqual([403]);
    expect(await statusesOf(client, { "x-verdict": "throws" })).toEqual([500]);
    expect(await statusesOf(await start({ authorize }))).toEqual([403]);
  });

  it("keeps a history that is bounded by count and by bytes", async () => {
    const { post, list, visit, newest } = await start({ maxOperations: 3, maxBytes: 10_000 });
    const greet = (name, length) => post(`query ${name} { greet(name: "${"x".repeat(length)}") }`);
    const names = async () => (await list()).map(({ name }) => name).join("");
    await greet("A", 1);
    const [{ id }] = await list();
    for (const name of "BCD") await greet(name, 1);
    expect([await names(), (await visit(`/inspect/operations/${id}`)).status]).toEqual(["DCB", 404]);
    for (const name of "EF") await greet(name, 3000);
    expect(await names()).toBe("F");
    await greet("G", 20_000);
    expect(await newest()).toMatchObject({ name: "G", leftOut: [expect.stringContaining('"maxBytes" is 10000')] });
  });

  it("moves to another path", async () => {
    const { visit } = await start({ path: "/debug/calls" });
    expect((await visit("/debug/calls")).body).toContain('src="calls/page.js"');
    expect((await visit("/inspect/operations")).body).not.toBe("[]");
  });
});

it("refuses everyone where the host does not tell the peer", async () => {
  const { yoga } = await startInspected(GREETING);
  const response = await yoga.fetch("http://localhost/inspect");
  expect([response.status, await response.text()]).toEqual([403, expect.stringContaining('"authorize"')]);
});

it("refuses a bad option at once", () => {
  expect(() => useBridgeInspector({ path: "inspect" })).toThrow('option "path" must be a path such as "/inspect".');
  expect(() => useBridgeInspector({ authorize: true })).toThrow('option "authorize" must be a function.');
  expect(() => apolloBridgeInspector({ maxOperations: 0 })).toThrow('option "maxOperations" must be a whole number');
});

it("is not in the bundle of an application that does not use it", async () => {
  const { code } = await bundle('export { bridgeTransform, parseBridge } from "bridgewire";', {
    external: ["graphql"],
  });
  expect(code.match(/dist\/tooling\/\S+/g)).toBeNull();
});

it("has a recorder that needs neither Node nor the page", async () => {
  const { files } = await bundle('export * from "./dist/tooling/inspector/recorder/recorder.js";', {
    external: ["graphql"],
  });
  expect(files.filter((file) => /inspector\/(?:server|views)/.test(file))).toEqual([]);
});
