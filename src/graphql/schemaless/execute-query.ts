import type { GraphQLError } from "graphql";
import type { BridgeOptions } from "../options.js";
import { Request } from "../operation/requests.js";
import { collectTraces } from "../tracing/traces.js";
import { Wiring } from "../operation/wiring.js";
import type { DocumentLike } from "../../language/ast.js";
import type { SessionOptions } from "../../runtime/session.js";
import type { ToolTrace } from "../../runtime/calls/tool.js";
import { Execution } from "./execution.js";
import { readOperation, type QueryText } from "./operation.js";

export interface ExecuteQueryOptions
  extends QueryText, SessionOptions, Pick<BridgeOptions, "tools" | "partialSuccess" | "maxToolCalls"> {
  document: DocumentLike;
  /** What `with context` reads. */
  context?: object;
  signal?: AbortSignal;
}

export interface ExecuteQueryResult<Data = Record<string, unknown>> {
  /** Absent if the query was refused, in which case nothing ran. */
  data?: Data;
  /** Absent if there are none. Their messages are the detailed ones, meant for the owner of the wiring. */
  errors?: GraphQLError[];
  /** Absent unless the option `trace` is on. */
  traces?: ToolTrace[];
}

/**
 * Runs GraphQL text against a document's bridges, with no schema. Only what the query selects is fetched.
 *
 * @example
 * const { data, errors } = await executeQuery({ document, query: `{ book(isbn: "1") { title } }`, tools });
 */
export async function executeQuery<Data = Record<string, unknown>>(
  options: ExecuteQueryOptions,
): Promise<ExecuteQueryResult<Data>> {
  const { document, context, signal, trace = "off" } = options;
  const wiring = new Wiring(document, options);
  const operation = readOperation(options);
  if (Array.isArray(operation)) return { errors: operation };

  const request = new Request(operation, wiring, context, { ...options, signalMapper: () => signal });
  const execution = new Execution(operation, request);
  const result: ExecuteQueryResult<Data> = { data: (await execution.run()) as Data };
  if (execution.errors.length > 0) result.errors = execution.errors;
  if (trace !== "off") result.traces = collectTraces(operation, context);
  return result;
}
