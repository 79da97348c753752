/** The contenders of the HTTP benchmark. Each takes the upstream's origin, and gives the options of its Yoga server. */
import { Agent, get } from "node:http";
import { createRequire } from "node:module";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { bridgeTransform, createHttpCall, parseBridge } from "bridgewire";
import { useBridgeExecutor } from "bridgewire/compiler";
import { compileQuery } from "graphql-jit";
import { typeDefs } from "./http-workload.js";

const withHttpCall = (upstream) => `version 1.5
  tool api from std.httpCall { .baseUrl = "${upstream}" }
  bridge Query.posts {
    with api
    with output as o
    api.path = "/posts"
    o <- api[] as post {
      with api as author memoize
      author.path <- "/users/{post.userId}"
      .id <- post.id
      .userId <- post.userId
      .title <- post.title
      .body <- post.body
      .user <- author
    }
  }
  bridge Query.user {
    with api
    with input as i
    with output as o
    api.path <- "/users/{i.id}"
    o <- api
  }`;

const withRest = (upstream) => `version 1.5
  tool api from std.rest { .baseUrl = "${upstream}" }
  bridge Query.posts <- api(get: "/posts")
  bridge Post.user <- api(get: "/users/{parent.userId}")
  bridge Query.user <- api(get: "/users/{input.id}")`;

/** The check would advise a batch for `Post.user`, which this upstream does not offer. */
const bridged = (wiring, options) =>
  bridgeTransform(makeExecutableSchema({ typeDefs }), parseBridge(wiring), { check: "off", ...options });

/** Asks for each path once in a request. */
function once(context, path, getJson) {
  const replies = (context.replies ??= new Map());
  if (!replies.has(path)) replies.set(path, getJson(path));
  return replies.get(path);
}

/** They have no timeout, no limit on size, no abort and no cache: all that our tools add counts against them. */
function byHand(getJson) {
  const resolvers = {
    Query: { posts: () => getJson("/posts"), user: (_, { id }) => getJson(`/users/${encodeURIComponent(id)}`) },
    Post: { user: ({ userId }, _, context) => once(context, `/users/${userId}`, getJson) },
  };
  return makeExecutableSchema({ typeDefs, resolvers });
}

const byFetch = (upstream) => async (path) => {
  const response = await fetch(upstream + path);
  if (!response.ok) throw new Error(`Status ${response.status}`);
  return response.json();
};

function byNodeHttp(upstream) {
  const { hostname, port } = new URL(upstream);
  const agent = new Agent({ keepAlive: true, maxFreeSockets: 1024 });
  return (path) =>
    new Promise((resolve, reject) => {
      get({ hostname, port, path, agent }, (response) => {
        const chunks = [];
        if (response.statusCode !== 200) reject(new Error(`Status ${response.statusCode}`));
        response.on("data", (chunk) => chunks.push(chunk)).on("end", () => resolve(JSON.parse(Buffer.concat(chunks))));
      }).on("error", reject);
    });
}

function byDispatch(upstream) {
  // Loading the package replaces Node's own dispatcher, which the other gateways must have, as they would by default.
  const { Pool } = createRequire(import.meta.url)("undici");
  const pool = new Pool(upstream);
  return (path) =>
    new Promise((resolve, reject) => {
      const chunks = [];
      const handler = {
        onConnect() {},
        onHeaders: (status) => status === 200 || reject(new Error(`Status ${status}`)),
        onData: (chunk) => chunks.push(chunk),
        onComplete: () => resolve(JSON.parse(Buffer.concat(chunks))),
        onError: reject,
      };
      pool.dispatch({ path, method: "GET" }, handler);
    });
}

const useExecute = (execute) => ({ onExecute: ({ setExecuteFn }) => setExecuteFn(execute) });

function useJit() {
  const compiled = new WeakMap();
  return useExecute(({ schema, document, contextValue, variableValues }) => {
    if (!compiled.has(document)) compiled.set(document, compileQuery(schema, document));
    return compiled.get(document).query(undefined, contextValue, variableValues);
  });
}

/** No executor at all: the answer to each of the three queries is written out. No gateway on Yoga can do less. */
function useWrittenOut(getJson) {
  const userOf = ({ id, name, email }) => ({ id, name, email });
  return useExecute(async ({ document }) => {
    const [field] = document.definitions[0].selectionSet.selections;
    if (field.name.value === "user") return { data: { user: userOf(await getJson("/users/7")) } };
    const posts = await getJson("/posts");
    if (!field.selectionSet.selections.some(({ name }) => name.value === "user")) {
      return { data: { posts: posts.map(({ id, userId, title, body }) => ({ id, userId, title, body })) } };
    }
    const ids = [...new Set(posts.map(({ userId }) => userId))];
    const users = await Promise.all(ids.map((id) => getJson(`/users/${id}`)));
    return {
      data: { posts: posts.map(({ id, title, userId }) => ({ id, title, user: userOf(users[ids.indexOf(userId)]) })) },
    };
  });
}

/** The first is the baseline. */
export const GATEWAYS = {
  "Resolvers with fetch": (upstream) => ({ schema: byHand(byFetch(upstream)) }),
  "httpCall, given fetch": (upstream) => ({
    schema: bridged(withHttpCall(upstream), { tools: { "std.httpCall": createHttpCall(fetch) } }),
  }),
  httpCall: (upstream) => ({ schema: bridged(withHttpCall(upstream)) }),
  "std.rest": (upstream) => ({ schema: bridged(withRest(upstream)) }),
  "httpCall on graphql-jit": (upstream) => ({ schema: bridged(withHttpCall(upstream)), plugins: [useJit()] }),
  "httpCall with useBridgeExecutor": (upstream) => ({
    schema: bridged(withHttpCall(upstream)),
    plugins: [useBridgeExecutor()],
  }),
  "std.rest with useBridgeExecutor": (upstream) => ({
    schema: bridged(withRest(upstream)),
    plugins: [useBridgeExecutor()],
  }),
  "An expert's: graphql-jit, node:http": (upstream) => ({ schema: byHand(byNodeHttp(upstream)), plugins: [useJit()] }),
  "The limit: written out, on dispatch": (upstream) => ({
    schema: makeExecutableSchema({ typeDefs }),
    plugins: [useWrittenOut(byDispatch(upstream))],
  }),
};
