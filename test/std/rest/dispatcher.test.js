import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream";
import { createHttpCall } from "bridgewire";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { importExample } from "../../support/docs.js";
import { run, upstream } from "./support.js";

async function portOf(server) {
  const sockets = [];
  await once(server.on("connection", (socket) => sockets.push(socket)).listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return server.address().port;
}

async function toolsOf(example, given) {
  const before = `const { ${Object.keys(given)} } = ${JSON.stringify(given)};`;
  return (await importExample("docs/auth.md", example, { before, after: "export { tools };" })).tools;
}

const CALL = 'api(get: "/")';

it("the option dispatcher sends requests through a proxy", async () => {
  const { baseUrl } = await upstream(() => ({ json: "ok" }));
  const { host, port } = new URL(baseUrl);
  const tunnels = [];
  const proxy = createServer().on("connect", ({ url }, socket) => {
    tunnels.push(url);
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    pipeline(socket, connect(port, "127.0.0.1"), socket, () => {});
  });
  const tools = await toolsOf("proxy", { proxyUrl: `http://127.0.0.1:${await portOf(proxy)}` });
  expect([await run(baseUrl, CALL, { tools }), tunnels]).toEqual(["ok", [host]]);
});

it("the option dispatcher must be a dispatcher", () => {
  expect(() => createHttpCall(undefined, undefined, { dispatcher: "proxy" })).toThrow("must be an undici dispatcher");
});

describe.skipIf(spawnSync("openssl", ["version"]).error)(
  "the option dispatcher, with certificates from openssl,",
  () => {
    let folder;
    const pem = (name) => readFileSync(join(folder, name), "utf8");
    beforeAll(() => {
      folder = mkdtempSync(join(tmpdir(), "bridgewire-tls-"));
      const issue = (name, more = "") => {
        const common = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name}`;
        execFileSync("openssl", `${common} -keyout ${name}.key -out ${name}.pem${more}`.split(" "), {
          cwd: folder,
          stdio: "pipe",
        });
      };
      issue("ca");
      for (const name of ["server", "client"])
        issue(name, " -CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1");
    });
    afterAll(() => rmSync(folder, { recursive: true }));

    async function secureUpstream(requestCert) {
      const [ca, cert, key] = ["ca.pem", "server.pem", "server.key"].map(pem);
      const answer = ({ socket }, response) =>
        response.end(JSON.stringify(socket.getPeerCertificate().subject?.CN ?? "nobody"));
      return `https://127.0.0.1:${await portOf(createSecureServer({ ca, cert, key, requestCert }, answer))}`;
    }

    it("trusts a private CA, which is not enough for a server that wants a certificate", async () => {
      const baseUrl = await secureUpstream(false);
      const tools = await toolsOf("certificate", { ca: pem("ca.pem"), cert: null, key: null });
      await expect(run(baseUrl, CALL)).rejects.toThrow("The request to the upstream failed");
      expect(await run(baseUrl, CALL, { tools })).toBe("nobody");
      await expect(run(await secureUpstream(true), CALL, { tools })).rejects.toThrow(
        "The request to the upstream failed",
      );
    });

    it("shows a client certificate", async () => {
      const tools = await toolsOf("certificate", {
        ca: pem("ca.pem"),
        cert: pem("client.pem"),
        key: pem("client.key"),
      });
      expect(await run(await secureUpstream(true), CALL, { tools })).toBe("client");
    });
  },
);
