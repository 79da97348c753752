import { execute, getOperationAST, GraphQLError, OperationTypeNode, parse, validate, type DocumentNode } from "graphql";
import { getBridgeTraces } from "../graphql/operation/requests.js";
import { bridgeTransform } from "../graphql/transform.js";
import type { ExecuteQueryOptions, ExecuteQueryResult } from "../graphql/schemaless/execute-query.js";
import { loadSchema } from "./inputs/schema.js";
import { Misuse } from "./status.js";

/** `run --query` with `--schema`: the result is the one that a server of that schema would compute. */
export async function queryWithSchema(
  schemaPaths: readonly string[],
  { document, query, variables, operationName, context = {}, ...options }: ExecuteQueryOptions,
): Promise<ExecuteQueryResult> {
  const base = await loadSchema(schemaPaths);
  const schema = bridgeTransform(base, document, { ...options, check: "off", signalMapper: () => options.signal });
  const parsed = parseQuery(query);
  if (parsed instanceof GraphQLError) return { errors: [parsed] };
  const faults = validate(schema, parsed);
  if (faults.length > 0) return { errors: [...faults] };
  // `execute` would run it once, for an event that never happened.
  if (getOperationAST(parsed, operationName)?.operation === OperationTypeNode.SUBSCRIPTION) {
    throw new Misuse('--query runs a query or a mutation. For a subscription, use "bridgewire serve".');
  }
  const request = { schema, document: parsed, variableValues: variables, operationName, contextValue: context };
  return { ...((await execute(request)) as ExecuteQueryResult), traces: getBridgeTraces(context) };
}

function parseQuery(query: string): DocumentNode | GraphQLError {
  try {
    return parse(query);
  } catch (thrown) {
    if (thrown instanceof GraphQLError) return thrown;
    throw thrown;
  }
}
