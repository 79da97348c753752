/** Runs `Query.q` on each of the four engines, for the rules that all of them must share. */
import { executeQuery } from "bridgewire";
import { graphql } from "graphql";
import { schemaOf } from "../graphql/support.js";
import { documentOf, engines } from "./engines.js";

/** Under GraphQL a client gets a fixed message, and the run's own error is the cause. */
function valueOf({ data, errors }) {
  if (errors) throw errors[0].cause ?? errors[0];
  return data.q.v;
}

const TYPES = "scalar Any type Query { q: Result } type Result { v: Any }";

/** Each `valueOf(blocks, { context, tools })` gives the output's `v`, or rejects. */
export const everyEngine = [
  ...engines.map(({ name, dataOf }) => ({
    name,
    valueOf: async (blocks, options) => (await dataOf(blocks, options)).v,
  })),
  {
    name: "schema",
    async valueOf(blocks, { context, tools } = {}) {
      const schema = schemaOf(TYPES, documentOf(blocks), { tools, logger: false });
      return valueOf(await graphql({ schema, source: "{ q { v } }", contextValue: context }));
    },
  },
  {
    name: "executeQuery",
    valueOf: async (blocks, options) =>
      valueOf(await executeQuery({ document: documentOf(blocks), query: "{ q { v } }", logger: false, ...options })),
  },
];
