/** Every way to run a schema, each as a function from a schema and a query to the JSON that a client gets. */
import { execute } from "bridgewire/compiler";
import { graphql, parse } from "graphql";
import { compileQuery } from "graphql-jit";
import { ask, startApollo, startYoga } from "./support.js";

const asJson = async (result) => JSON.parse(JSON.stringify(await result));

export const EXECUTORS = [
  ["graphql-js", (schema, source) => asJson(graphql({ schema, source }))],
  ["graphql-jit", (schema, source) => asJson(compileQuery(schema, parse(source)).query(undefined, {}, {}))],
  ["the compiled executor", (schema, source) => asJson(execute({ schema, document: parse(source) }))],
  ["Yoga", async (schema, source) => ask(await startYoga(schema), source)],
  ["Apollo Server", async (schema, source) => ask(await startApollo({ schema }), source)],
];
