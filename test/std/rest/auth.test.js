import { std } from "bridgewire";
import { OAuth2Server } from "oauth2-mock-server";
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { project } from "../../cli/support.js";
import { exampleOf } from "../../support/docs.js";
import { gateway } from "../http/gateway.js";
import { execute, failureOf, jsonStore, ownClient, run, until, upstream } from "./support.js";

it.each([
  [{ bearer: "abc" }, "Bearer abc"],
  [{ bearer: null }, undefined],
  [{ user: "zoë", password: "a:b" }, `Basic ${Buffer.from("zoë:a:b").toString("base64")}`],
  [{ user: "key" }, `Basic ${btoa("key:")}`],
  [{ user: undefined, password: "p" }, undefined],
])("the auth %j sends the header %s", async (auth, header) => {
  const { baseUrl, requests } = await upstream();
  await std.rest({ baseUrl, get: "/", auth });
  expect(requests[0].headers.authorization).toBe(header);
});

describe("an OAuth token", () => {
  const server = new OAuth2Server();
  let tokenUrl, grants, tools;
  beforeAll(async () => {
    await server.issuer.keys.generate("ES256");
    await server.start(0, "127.0.0.1");
    tokenUrl = `http://127.0.0.1:${server.address().port}/token`;
    server.service.on("beforeResponse", ({ body }, request) => {
      grants.push({ token: body.access_token, form: { ...request.body }, client: request.headers.authorization });
    });
  });
  afterAll(() => server.stop());
  beforeEach(() => void ([grants, tools] = [[], ownClient()]));

  const call = (more = 'get: "/"', secret = "hunter2 &") =>
    `api(${more}, auth: { tokenUrl: "${tokenUrl}", clientId: "me", clientSecret: "${secret}" })`;
  const tokensOf = (requests) =>
    requests.map(({ headers }) => grants.findIndex(({ token }) => headers.authorization === `Bearer ${token}`));
  const refusingFirstToken = () =>
    upstream((request) => (tokensOf([request])[0] === 0 ? { status: 401 } : { json: "ok" }));

  it("is fetched as the manual says", async () => {
    const { baseUrl, requests } = await upstream(() => ({ json: "paid" }));
    const query = await gateway("type Query { invoice(id: ID!): String }", exampleOf("docs/rest.md", "oauth"), {
      billingUrl: baseUrl,
      tokenUrl,
      secret: "a:b",
    });
    expect(await query("{ invoice(id: 1) }")).toEqual({ data: { invoice: "paid" } });
    expect(grants).toMatchObject([
      { form: { grant_type: "client_credentials", scope: "invoices" }, client: `Basic ${btoa("gateway:a%3Ab")}` },
    ]);
    expect(tokensOf(requests)).toEqual([0]);
  });

  it("is shared by the calls of one client, and renewed before it expires", async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    onTestFinished(() => vi.useRealTimers());
    const { baseUrl, requests } = await upstream();
    await Promise.all([1, 2].map(() => run(baseUrl, call(), { tools })));
    for (const seconds of [3500, 90]) {
      vi.advanceTimersByTime(seconds * 1000);
      await run(baseUrl, call(), { tools });
    }
    await run(baseUrl, call('get: "/"', "other"), { tools });
    expect(tokensOf(requests)).toEqual([0, 0, 0, 1, 2]);
  });

  it("is renewed once for all the calls that get a 401, whatever they make of that status", async () => {
    const { baseUrl } = await refusingFirstToken();
    const calls = [call('post: "/"'), call('get: "/a", nullOn: [401]'), `${call('get: "/b", envelope: true')}.body`];
    expect(await run(baseUrl, `[${calls}]`, { tools })).toEqual(["ok", "ok", "ok"]);
    expect(grants).toHaveLength(2);
  });

  it("is not renewed twice for one call", async () => {
    const { baseUrl, requests } = await upstream(() => ({ status: 401 }));
    expect((await failureOf(run(baseUrl, call(), { tools }))).cause.status).toBe(401);
    expect(tokensOf(requests)).toEqual([0, 1]);
  });

  it("that is refused fails the call, and is asked for again by the next", async () => {
    const { baseUrl, requests } = await upstream();
    server.service.once("beforeResponse", (reply) =>
      Object.assign(reply, { statusCode: 401, body: { error: "invalid_client" } }),
    );
    const { cause } = await failureOf(run(baseUrl, call(), { tools }));
    expect([cause.message, cause.status]).toEqual([
      "No OAuth token could be had. The upstream answered with status 401 (invalid_client)",
      undefined,
    ]);
    await run(baseUrl, call(), { tools });
    expect(tokensOf(requests)).toEqual([1]);
  });

  it("still arrives for others if the run that asked for it is aborted", async () => {
    let release;
    const slow = await upstream(() => new Promise((answer) => (release = answer)));
    const { baseUrl, requests } = await upstream(() => ({ json: "ok" }));
    const expression = call().replace(tokenUrl, slow.baseUrl);
    const controller = new AbortController();
    const [first, second] = [
      failureOf(run(baseUrl, expression, { tools, signal: controller.signal })),
      run(baseUrl, expression, { tools }),
    ];
    await until(() => release);
    controller.abort();
    release({ json: { access_token: "t" } });
    expect([(await first).name, await second, requests.length]).toEqual(["BridgeAbortError", "ok", 1]);
  });

  it("reaches no log, trace or cache store, and nor does a secret", async () => {
    const { baseUrl } = await upstream(({ url, headers }) =>
      url === "/bad" ? { status: 500, json: headers } : { json: 1 },
    );
    const [store, logged] = [jsonStore(), []];
    const logger = { error: (...entry) => logged.push(entry) };
    const others = `api(get: "/b", auth: { user: "hunter2", password: "hunter2" }, headers.x-mine: "hunter2", query.apiKey: "hunter2")`;
    const { traces } = await execute(
      baseUrl,
      `[${call('get: "/", cache: 60')}, ${call('get: "/bad"')} catch 0, ${others}]`,
      { tools: ownClient(undefined, store), logger, trace: "full" },
    );
    expect([traces.length, store.entries.size]).toEqual([3, 1]);
    expect(logged).toMatchObject([[{ method: "GET", url: `${baseUrl}/bad`, status: 500 }, "[bridge] tool failed"]]);
    const all = JSON.stringify([traces, logged, [...store.entries]]);
    for (const secret of ["hunter2", grants[0].token]) expect(all).not.toContain(secret);
  });

  it("is hidden by run --trace, which shows each request", async () => {
    const { baseUrl } = await upstream(({ url, headers }) => ({
      json: url === "/echo" ? headers.authorization.slice(7) : 1,
    }));
    const wiring = `version 1.5\ntool api from std.rest { .baseUrl = "${baseUrl}" }\nbridge Query.q <- ${call('get: "/echo"')} != ""`;
    const { stderr } = await project({ "a.bridge": wiring }).run("run a.bridge Query.q --trace");
    expect(stderr).toContain(
      `api: POST ${tokenUrl} -> 200\n  [redacted]\napi: GET ${baseUrl}/echo -> 200\n  "[redacted]"`,
    );
  });
});
