import { fork } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { bridgeTransform, parseBridge } from "bridgewire";
import { compileQuery } from "graphql-jit";
import { createYoga } from "graphql-yoga";
import { expectEqual, median, printTable } from "./measure.js";

const ROUNDS = 27;
const SLICE_MS = 400;
const WARM_UP_MS = 4000;

const QUERY = '{ card(id: "7") { name nick celsius sky } }';
const typeDefs =
  "type Query { card(id: ID!): Card } type Card { name: String, nick: String, celsius: Float, sky: String }";

const wiring = (upstream) => `version 1.5
  tool api from httpCall { .baseUrl = "${upstream}" }
  bridge Query.card {
    with api as u
    with api as w
    with input as i
    with output as o
    u.path <- "/users/{i.id}"
    w.path = /weather
    w.city <- u.city
    o.name <- "{u.first} {u.last}"
    o.nick <- u.nick ?? u.first
    o.celsius <- w.celsius
    o.sky <- w.summary || "unknown"
  }`;

/** They have no timeout, no limit on size and no cache: all that `httpCall` adds counts against it. */
function resolversFor(upstream, initOf) {
  const get = async (path, context) => {
    const response = await fetch(upstream + path, initOf(context));
    if (!response.ok) throw new Error(`Status ${response.status}`);
    return response.json();
  };
  const card = async (_, { id }, context) => {
    const u = await get(`/users/${encodeURIComponent(id)}`, context);
    const w = await get(`/weather?city=${encodeURIComponent(u.city)}`, context);
    return { name: `${u.first} ${u.last}`, nick: u.nick ?? u.first, celsius: w.celsius, sky: w.summary || "unknown" };
  };
  return { Query: { card } };
}

function useJit() {
  let compiled;
  const execute = ({ schema, document, contextValue, variableValues }) =>
    (compiled ??= compileQuery(schema, document)).query(undefined, contextValue, variableValues);
  return { onExecute: ({ setExecuteFn }) => setExecuteFn(execute) };
}

async function serve(schema, plugins) {
  const server = createServer(createYoga({ schema, plugins, logging: false })).listen(0, "127.0.0.1");
  await once(server, "listening");
  return server;
}

async function compare(servers, load) {
  const warmed = [];
  for (const server of servers) warmed.push(await load(server, WARM_UP_MS));
  expectEqual(warmed.map(({ body }) => JSON.parse(body).data.card));
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) {
    const results = [];
    for (let turn = 0; turn < servers.length; turn++) {
      const at = (turn + round) % servers.length;
      results[at] = await load(servers[at], SLICE_MS);
    }
    rounds.push(results);
  }
  return servers.map((_, at) => {
    const latencies = rounds.flatMap((results) => results[at].latencies).sort((a, b) => a - b);
    return [
      Math.round(median(rounds.map((results) => results[at].perSecond))).toLocaleString("en"),
      `${latencies[Math.floor(latencies.length * 0.99)].toFixed(0)} ms`,
      median(rounds.map((results) => results[at].perSecond / results[0].perSecond)).toFixed(2),
    ];
  });
}

export async function http() {
  const outside = fork(new URL("outside.js", import.meta.url));
  const [upstream] = await once(outside, "message");
  const load = async (server, ms) => {
    outside.send({ port: server.address().port, query: QUERY, ms });
    return (await once(outside, "message"))[0];
  };
  const byHand = (initOf) => makeExecutableSchema({ typeDefs, resolvers: resolversFor(upstream, initOf) });
  const schemas = {
    "By hand": byHand(() => undefined),
    "By hand, aborting when the client leaves": byHand(({ request }) => ({ signal: request.signal })),
    Bridged: bridgeTransform(makeExecutableSchema({ typeDefs }), parseBridge(wiring(upstream))),
  };

  const table = [["Executor", "Resolvers", "Requests a second", "p99", "Of the first's throughput"]];
  for (const [executor, plugins] of Object.entries({ "Yoga's own": () => [], "graphql-jit": () => [useJit()] })) {
    const servers = await Promise.all(Object.values(schemas).map((schema) => serve(schema, plugins())));
    const figures = await compare(servers, load);
    table.push(...Object.keys(schemas).map((name, at) => [executor, name, ...figures[at]]));
    for (const server of servers) server.close().closeAllConnections();
  }
  outside.kill();
  printTable("Requests through Yoga to a loopback upstream, 32 at a time, two dependent calls each", table);
}
