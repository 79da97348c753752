import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { findProgram } from "../../support/installed.js";
import { run, until, upstream } from "./upstream.js";

const nginx = findProgram("nginx");

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/**
 * An upstream behind nginx, which decodes a path and resolves its dots because `proxy_pass` has a URI. Under
 * `/twice/` the decoded path goes through nginx again, as it would through a chain of proxies.
 */
async function proxied(answer) {
  const backend = await upstream(answer);
  const folder = mkdtempSync(join(tmpdir(), "bridgewire-nginx-"));
  const address = `127.0.0.1:${await freePort()}`;
  const temporaries = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path ${kind};`);
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
    http {
      access_log off; ${temporaries.join(" ")}
      server {
        listen ${address};
        location = /ready { return 204; }
        location ~ ^/twice/(.*)$ { proxy_pass http://${address}/$1; }
        location / { proxy_pass ${backend.baseUrl}/; }
      }
    }`,
  );
  const child = spawn(nginx, ["-p", folder, "-c", "nginx.conf", "-e", "stderr"], {
    stdio: ["ignore", "ignore", "inherit"],
  });
  const exited = once(child, "exit");
  onTestFinished(async () => {
    child.kill();
    await exited;
    rmSync(folder, { recursive: true });
  });
  const origin = `http://${address}`;
  await until(() => fetch(`${origin}/ready`).catch(() => false));
  return { origin, urls: backend.urls };
}

const BY_ID = `api.path <- "/products/{i.id}"  o <- api`;
const CLIMBS = ["../../admin/users", "..\\..\\admin", "a/../../../admin", "..;x/..;x/admin", "../..", "./../../admin"];
const ENCODED_CLIMBS = ["..%2F..%2Fadmin", "%2e%2e%2f%2E%2E%2fadmin", "..%5c..%5cadmin", "..%3B/..%3B/admin"];

describe.skipIf(!nginx)("behind nginx", () => {
  it("a plain fetch of an encoded id does leave the base, which is what the rest guards against", async () => {
    const { origin, urls } = await proxied();
    await fetch(`${origin}/public/products/..%2F..%2Fadmin`);
    await fetch(`${origin}/twice/public/products/..%252F..%252Fadmin`);
    expect(urls()).toEqual(["/admin", "/admin"]);
  });

  it.each([
    ["a placeholder", BY_ID, CLIMBS],
    ["two placeholders side by side", `api.path <- "/.{i.id}{i.id}"  o <- api`, ["./"]],
    ["a whole path", "api.path <- i.id  o <- api", [...CLIMBS, ...ENCODED_CLIMBS]],
    ["baseUrl", `api.baseUrl <- "{ctx.base}/{i.id}"  o <- api`, [...CLIMBS, ...ENCODED_CLIMBS, "..%252Fadmin"]],
    ["baseUrl, with a path", `api.baseUrl <- "{ctx.base}/{i.id}"  api.path = /users  o <- api`, CLIMBS],
  ])("a dot segment in %s is refused, with no request", async (_, wires, ids) => {
    const { origin, urls } = await proxied();
    const base = `${origin}/public`;
    for (const id of ids) {
      await expect(run(base, wires, { input: { id }, context: { base } })).rejects.toThrow('a "." or ".." segment');
    }
    expect(urls()).toEqual([]);
  });

  it("so is one in a link that starts with the base", async () => {
    const { origin, urls } = await proxied();
    const input = { next: `${origin}/public/..%2Fadmin` };
    await expect(run(`${origin}/public`, "api.path <- i.next  o <- api", { input })).rejects.toThrow("segment");
    expect(urls()).toEqual([]);
  });

  it("an id that is encoded already cannot leave the base through a second decoding", async () => {
    const { origin, urls } = await proxied();
    for (const id of [...ENCODED_CLIMBS, "%252e%252e/%252e%252e/admin"]) {
      await expect(run(`${origin}/twice/public`, BY_ID, { input: { id } })).rejects.toThrow("leads outside");
    }
    expect(urls()).toEqual([]);
  });

  it("a redirect to an encoded dot segment is not followed, and one to a plain relative path is", async () => {
    const { origin, urls } = await proxied(({ query }) =>
      query.has("to") ? { status: 302, headers: { location: query.get("to") } } : { json: "ok" },
    );
    const follow = (to) => run(`${origin}/public`, "api.path = /a/b  api.to <- i.to  o <- api", { input: { to } });
    await expect(follow("/public/..%2Fadmin")).rejects.toThrow(`a redirect's target has an encoded "." or ".."`);
    expect(await follow("../c")).toBe("ok");
    expect(urls().map((url) => url.split("?")[0])).toEqual(["/public/a/b", "/public/a/b", "/public/c"]);
  });

  it("an id with harmless slashes and dots still goes", async () => {
    const { origin, urls } = await proxied();
    const ids = ["a/b", "v1..2", "...", ".env", "a../..b", "a;b"];
    for (const id of ids) await run(`${origin}/public`, BY_ID, { input: { id } });
    expect(urls()).toEqual(ids.map((id) => `/public/products/${id}`));
  });
});
