import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, it, onTestFinished } from "vitest";
import { startInspected } from "./support.js";

describe("a record hides credentials", () => {
  it("of the context, the wiring and the client, wherever they are repeated", async () => {
    const { recordOf } = await startInspected({
      typeDefs:
        "type Query { echo(city: String, password: String, apiKey: String): Echo } type Echo { text: String, token: String }",
      wiring: `
bridge Query.echo {
  alias reply <- api(
    post: "/hooks/{context.hook}"
    query: { appid: "SECRET-of-url", q: input.city, limit: 10 }
    headers: { x-custom: "SECRET/of/header", authorization: "Bearer {context.user}" }
    body: { first: input.password, second: input.apiKey }
  )
  output.text <- reply.text ?? fail(note: context.hook) catch reply.headers.x-custom
  output.token <- reply.auth.value
  output.unused <- api(get: "/", headers.x-key: "SECRET-unused", query.appid: "SECRET0123456789abcdef")
}`,
      context: { hook: "SECRET-of-path", user: "SECRET-of-user" },
      tools: { fail: ({ note }) => Promise.reject(new Error(`No ${note}`)) },
      upstream: ({ url, headers, body }) => [
        200,
        { url, headers, body, said: url.searchParams.get("appid"), auth: { value: "SECRET-of-reply" } },
        { "set-cookie": "id=SECRET-cookie", "x-echo": headers["x-custom"] },
      ],
    });
    const query =
      'query ($a: String) { echo(city: "Trondheim", password: "SECRET-inline", apiKey: $a) { text t: token } }';
    const record = await recordOf(query, { a: "SECRET-variable" });
    expect(JSON.stringify(record).match(/.{0,60}SECRET.{0,20}/g)).toBeNull();
    expect(record.calls[1].error).toBe("No [redacted]");
    expect(record.data).toEqual({ echo: { text: "[redacted]", t: "[redacted]" } });
    expect(record.requests[0].url).toMatch(
      /^http:\/\/127.0.0.1:\d+\/hooks\/\[redacted\]\?appid=\[redacted\]&q=Trondheim&limit=10$/,
    );
    expect(Object.fromEntries(record.requests[0].headers)).toMatchObject({
      authorization: "[redacted]",
      "content-type": "application/json",
    });
  });

  it("in a query that does not parse", async () => {
    const { recordOf } = await startInspected({ typeDefs: "type Query { a: Int }", wiring: "bridge Query.a <- 1" });
    const record = await recordOf('{ login(password "SECRET-inline") }');
    expect(JSON.stringify(record)).not.toContain("SECRET");
    expect(record.errors[0].message).toMatch(/^Syntax Error/);
  });

  it("at the place where a long reply is cut", async () => {
    const { recordOf } = await startInspected({
      typeDefs: "type Query { a: Int }",
      wiring: 'bridge Query.a <- api(get: "/", headers.x-id: context.id).a',
      context: { id: "SECRET-".repeat(20) },
      upstream: ({ headers }) => ({ list: Array(2000).fill(headers["x-id"]) }),
    });
    const { body } = (await recordOf("{ a }")).requests[0].reply;
    expect(body).toMatchObject({ lacks: "rest", size: 286_010 });
    expect(body.text).not.toMatch(/SE|ET-/);
  });
});

describe("the curl command repeats the request, and runs nothing else", () => {
  const MARKER = "'; touch ran; ' $(touch ran) `touch ran` \" \\ \\n %s !! é";
  it.each([
    ["quotes and substitutions", MARKER, MARKER],
    ["a body that names a file", "@missing-file", ""],
    ["a body that looks like an option", "--output ran", "a\tb"],
    ["control characters", `${MARKER}\r\n\0\x1b[2J\u202e\\0101\n`, "{a,b}[1-3]"],
  ])("with %s", async (_, body, header) => {
    const { recordOf, upstream } = await startInspected({
      typeDefs: "type Query { send(body: String, header: String, name: String): Int }",
      wiring: `bridge Query.send <- api(
        put: "/notes/{input.name}", query.q: input.name, body: input.body
        headers: { content-type: "text/plain", user-agent: input.header }
      ).id`,
    });
    const query =
      "query ($body: String, $header: String, $name: String) { send(body: $body, header: $header, name: $name) }";
    const { curl } = (await recordOf(query, { body, header: header.replace("é", ""), name: `${MARKER}{a,b}[1-3]` }))
      .requests[0];
    expect(curl.replaceAll("\\\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);

    const cwd = mkdtempSync(join(tmpdir(), "bridgewire-curl-"));
    onTestFinished(() => rmSync(cwd, { recursive: true }));
    for (const shell of ["sh", "bash"])
      await promisify(execFile)(shell, ["-c", curl], { cwd, env: { PATH: process.env.PATH } });
    const [sent, ...repeated] = upstream.seen.map(({ method, url, headers, body }) => [
      method,
      url.href,
      headers["user-agent"],
      body,
    ]);
    expect(sent.at(-1)).toBe(body);
    expect(repeated).toEqual([sent, sent]);
    expect(readdirSync(cwd)).toEqual([]);
  });
});
