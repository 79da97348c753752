import { request } from "node:http";
import { json, text } from "node:stream/consumers";
import { bridgeTransform, createHttpCall, parseBridge } from "bridgewire";
import { useBridgeInspector } from "bridgewire/inspector";
import { createSchema, createYoga } from "graphql-yoga";
import { listen } from "../../support/servers.js";

/** `answer` gets `{ method, url, headers, body }`, and gives JSON, or `[status, json, headers]`. */
export async function startUpstream(answer) {
  const seen = [];
  const origin = await listen(async (incoming, response) => {
    const { method, headers } = incoming;
    seen.push({ method, url: new URL(incoming.url, "http://upstream"), headers, body: await text(incoming) });
    const given = await answer(seen.at(-1));
    const [status, body, more] = Array.isArray(given) && typeof given[0] === "number" ? given : [200, given];
    response.writeHead(status, { "content-type": "application/json", ...more }).end(JSON.stringify(body));
  });
  return { origin, seen };
}

/** The tool `api` of the wiring calls `context.upstream`. Each schema has an HTTP cache of its own. */
export function schemaOf({ typeDefs, wiring, resolvers, tools, http, ...options }) {
  const source = `version 1.5\n${wiring}\ntool api from std.rest {\n  .baseUrl <- context.upstream\n}`;
  return bridgeTransform(createSchema({ typeDefs, resolvers }), parseBridge(source, { filename: "test.bridge" }), {
    tools: { "std.httpCall": createHttpCall(undefined, undefined, http), ...tools },
    logger: false,
    check: "off",
    ...options,
  });
}

export async function startInspected({ upstream: answer = () => ({}), context, inspector, plugins, ...setUp }) {
  const upstream = await startUpstream(answer);
  const yoga = createYoga({
    schema: schemaOf(setUp),
    context: { upstream: upstream.origin, ...context },
    logging: false,
    plugins: plugins ?? [useBridgeInspector(inspector)],
  });
  return { upstream, yoga, ...clientOf(await listen(yoga)) };
}

export function clientOf(origin) {
  const post = (query, variables, headers) =>
    fetch(`${origin}/graphql`, {
      method: "POST",
      headers: { "content-type": "application/json", ...headers },
      body: JSON.stringify({ query, variables }),
    });
  const read = async (path) => json((await fetch(`${origin}/inspect/${path}`)).body);
  const list = () => read("operations");
  const newest = async () => read(`operations/${(await list())[0].id}`);
  const recordOf = async (query, variables) => (await (await post(query, variables)).text(), newest());
  /** Not `fetch`, which lets no caller choose `Host`. */
  const visit = (path, headers, method) =>
    new Promise((resolve, reject) => {
      const done = async (reply) =>
        resolve({ status: reply.statusCode, headers: reply.headers, body: await text(reply) });
      request(origin + path, { headers, method }, done)
        .on("error", reject)
        .end();
    });
  return { origin, post, read, list, newest, recordOf, visit };
}

/** The text of the wiring's pieces that have this state, by line. */
export function textsIn({ wiring }, wanted) {
  const joined = ({ pieces }) => pieces.map(({ text, state }) => (state === wanted ? text : "")).join("");
  return wiring.flatMap(({ lines }) => lines.map((line) => joined(line).trim())).filter(Boolean);
}

export const GREETING = {
  typeDefs: "type Query { greet(name: String): String }",
  wiring: 'bridge Query.greet <- "Hello, {input.name}"',
};
