import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createHttpCall, redisCacheStore } from "bridgewire";
import { Redis } from "ioredis";
import { createClient } from "redis";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { importExample } from "../../support/docs.js";
import { findProgram } from "../../support/installed.js";
import { gateway } from "./gateway.js";
import { until, upstream } from "./upstream.js";
import { itInLongRun } from "../../support/long.js";

const redisServer = findProgram("redis-server");

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

async function startRedis(port, ...flags) {
  port ??= await freePort();
  const server = spawn(redisServer, ["--bind", "127.0.0.1", "--port", port, "--save", "", ...flags]);
  onTestFinished(() => void server.kill("SIGKILL"));
  await once(server, "spawn");
  let output = "";
  server.stdout.on("data", (text) => (output += text));
  await until(() => /ready to accept/i.test(output));
  return { server, port, url: `redis://127.0.0.1:${port}` };
}

async function nodeRedis(url) {
  const client = createClient({ url }).on("error", () => {});
  onTestFinished(() => client.destroy());
  return client.connect();
}

async function ioredis(url) {
  const client = new Redis(url).on("error", () => {});
  onTestFinished(() => client.disconnect());
  await once(client, "ready");
  return client;
}

const TYPES = "type Query { stock: Int } type Mutation { restock: Int }";
const WIRING = `version 1.5
  tool api from std.httpCall {
    with context as ctx
    .baseUrl <- ctx.baseUrl
    .headers.x-api-key = secret
  }
  bridge Query.stock { with api  with output as o  o <- api }
  bridge Mutation.restock { with api  with output as o  api.method = PUT  api.count = 5  o <- api }`;

const counting = () => upstream(({ number }) => ({ headers: { "cache-control": "max-age=60" }, json: number }));

describe.skipIf(!redisServer)("redisCacheStore", () => {
  it.each([
    [nodeRedis, "SIGKILL"],
    [nodeRedis, "SIGSTOP"],
    [ioredis, "SIGKILL"],
    [ioredis, "SIGSTOP"],
  ])("on %o gives two servers one cache, and they outlive a %s of Redis", async (connect, signal) => {
    const { server, url } = await startRedis();
    const { baseUrl } = await counting();
    const logger = { warn: vi.fn() };
    const clients = [await connect(url), await connect(url)];
    const [a, b] = await Promise.all(
      clients.map(async (client) => {
        const tools = { "std.httpCall": createHttpCall(undefined, redisCacheStore(client)) };
        const query = await gateway(TYPES, WIRING, { baseUrl }, { tools, logger });
        return async (text = "{ stock }") => Object.values((await query(text)).data)[0];
      }),
    );

    expect([await a(), await b()]).toEqual([1, 1]);
    const [key, ...others] = await clients[0].keys("*");
    expect(others).toEqual([]);
    expect(await clients[0].ttl(key)).toSatisfy((seconds) => seconds > 0 && seconds <= 60);
    expect(key + (await clients[0].get(key))).not.toContain("secret");
    expect([await b("mutation { restock }"), await a(), await b()]).toEqual([2, 3, 3]);
    expect(logger.warn).not.toHaveBeenCalled();

    server.kill(signal);
    expect([await a(), await b("mutation { restock }"), await b()]).toEqual([4, 5, 6]);
    expect(logger.warn).toHaveBeenCalledWith({ err: expect.any(String) }, "[bridge] cache store passed over");
  });

  itInLongRun.each([
    [nodeRedis, "SIGKILL"],
    [nodeRedis, "SIGSTOP"],
    [ioredis, "SIGKILL"],
    [ioredis, "SIGSTOP"],
  ])(
    "on %o piles up no commands after a %s, and deletes what is outdated once Redis is back",
    async (connect, signal) => {
      const folder = mkdtempSync(join(tmpdir(), "bridgewire-redis-"));
      onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
      const { server, port, url } = await startRedis(undefined, "--dir", folder);
      const client = await connect(url);
      let version = 1;
      let commands = 0;
      const fetch = async () => Response.json(version, { headers: { "cache-control": "max-age=600" } });
      const store = redisCacheStore(client);
      const counted = Object.entries(store).map(([name, method]) => [name, (...args) => (commands++, method(...args))]);
      const tool = createHttpCall(fetch, Object.fromEntries(counted));
      const logger = { warn: vi.fn() };
      const call = (path, method) => tool({ baseUrl: "https://api.example.com", path, method }, { logger });
      await call("/doc");
      await (client.call?.("SAVE") ?? client.sendCommand(["SAVE"]));
      expect(await client.keys("*")).toHaveLength(1);

      server.kill(signal);
      if (signal === "SIGKILL") await once(server, "exit");
      version = 2;
      commands = 0;
      for (let id = 0; id < 500; id++) expect([await call(`/${id}`, "PUT"), await call(`/${id}`)]).toEqual([2, 2]);
      await call("/doc", "PUT");
      expect(commands).toBeLessThan(20);
      expect(logger.warn).toHaveBeenCalledTimes(1);

      if (signal === "SIGKILL") await startRedis(port, "--dir", folder);
      else server.kill("SIGCONT");
      await until(async () => (await client.keys("*").catch(() => ["not yet"])).length === 0);
      await until(async () => (await call("/doc")) === 2 && (await client.keys("*")).length === 1);
    },
    60_000,
  );

  it("works as the manual shows", async () => {
    const { url } = await startRedis();
    const { baseUrl } = await counting();
    const before = `const redisUrl = "${url}", logger = { warn() {} };`;
    const { redis, tools } = await importExample("docs/http-cache.md", "redis", {
      before,
      after: "export { redis, tools };",
    });
    onTestFinished(() => redis.destroy());
    await tools["std.httpCall"]({ baseUrl });
    expect(await redis.keys("bridgewire:http:*")).toHaveLength(1);
  });
});

it("redisCacheStore refuses what is not a client", () => {
  expect(() => redisCacheStore("redis://cache")).toThrow("expected a node-redis or ioredis client");
});
