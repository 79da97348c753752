/** A REST service that fails in the way that each request asks for, and otherwise says whose secret it was sent. */
import { EventEmitter, once } from "node:events";
import { createServer } from "node:http";

// The hint makes `fetch` close an idle connection soon. The server itself closes none, so a leaked one stays open.
const HEADERS = { "content-type": "application/json", connection: "keep-alive", "keep-alive": "timeout=3" };

const sendHalf = (response, body, then) =>
  response.writeHead(200, { ...HEADERS, "content-length": body.length }).write(body.slice(0, body.length / 2), then);

const TIMEOUT = { code: "TOOL_TIMEOUT" };
const FAILURE = { code: "UPSTREAM_ERROR" };

/** What the upstream does, and the `extensions` of the error that a client must then get. */
export const FAULTS = {
  healthy: { act: (response, body) => response.writeHead(200, HEADERS).end(body) },
  stall: { error: TIMEOUT, act: () => {} },
  "stall-in-body": { error: TIMEOUT, act: sendHalf },
  reset: { error: FAILURE, act: ({ socket }) => socket.resetAndDestroy() },
  "cut-short": { error: FAILURE, act: (response, body) => sendHalf(response, body, () => response.destroy()) },
  "status-500": {
    error: { ...FAILURE, status: 500 },
    act: (response, body) => response.writeHead(500, HEADERS).end(body),
  },
  "not-json": { error: FAILURE, act: (response, body) => response.writeHead(200, HEADERS).end(`<p>${body}`) },
  "not-http": { error: FAILURE, act: ({ socket }, body) => socket.end(`\0\x01${body}\r\n\r\n`) },
};

export const holderOf = (secret, resource) => `${resource} of ${secret}`;

/** A text in two pages, each with a part of the caller's secret. */
function pageOf(text, from) {
  const half = Math.floor(text.length / 2);
  return from ? { parts: [text.slice(Number(from))] } : { parts: [text.slice(0, half)], next: half };
}

/** Gives a function that answers a request for a token or with a bad one, and says which it did. */
function tokenGuard() {
  let issued = 0;
  const refused = new Set();
  return ({ headers }, response, pathname) => {
    if (pathname === "/token") {
      response.writeHead(200, HEADERS).end(JSON.stringify({ access_token: `secret-token-${++issued}`, expires_in: 1 }));
      return "token";
    }
    if (pathname !== "/profile") return undefined;
    // One caller in sixteen is refused once, whatever its token, so that each request still has one right answer.
    const secret = headers["x-secret"];
    const isRevoked = secret.endsWith("0") && !refused.delete(secret);
    if (isRevoked) refused.add(secret);
    else if (headers.authorization?.startsWith("Bearer secret-token-")) return undefined;
    response.writeHead(401, HEADERS).end("{}");
    return "status-401";
  };
}

/** Gives its `url`, and an emitter of each `call`. */
export async function startUpstream() {
  const calls = new EventEmitter();
  const guard = tokenGuard();
  const server = createServer({ keepAliveTimeout: 0 }, (request, response) => {
    const { pathname, searchParams } = new URL(request.url, "http://127.0.0.1");
    const secret = request.headers["x-secret"];
    const guarded = guard(request, response, pathname);
    if (guarded) return void calls.emit("call", { secret, fault: guarded });
    const page = pathname === "/profile" ? pageOf(holderOf(secret, pathname), searchParams.get("from")) : undefined;
    const fault = page?.next ? "healthy" : searchParams.get("fault");
    const ids = searchParams.get("ids")?.split(",").reverse();
    const rows = ids?.map((id) => ({ id, holder: holderOf(secret, `${pathname}/${id}`) }));
    FAULTS[fault].act(response, JSON.stringify(page ?? rows ?? { holder: holderOf(secret, pathname) }));
    calls.emit("call", { secret, fault });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${server.address().port}`, calls };
}
