/** The `executeBridge` option: the selection becomes `requestedFields`, and the bridge runs whole. */
import type { GraphQLResolveInfo } from "graphql";
import type { Demand } from "../interpreter/lazy/view.js";
import { Failure } from "../runtime/halt.js";
import type { Environment } from "../runtime/run.js";
import type { ToolTrace } from "../runtime/tool.js";
import type { ExecuteBridgeOptions } from "../standalone/executor.js";
import { placeOf } from "./deliver.js";
import { toGraphQLError } from "./errors.js";
import type { BridgeOptions } from "./options.js";
import { Selection } from "./selection.js";

/** Fragments can make a short query select exponentially many paths. Past this many, objects are asked for whole. */
const MAX_PATHS = 2000;

export async function resolveAtOnce(
  call: Pick<ExecuteBridgeOptions, "operation" | "input" | "parent">,
  demand: Demand,
  { session, context, document }: Environment,
  { executeBridge, tools, logger, trace, toolTimeoutMs, maxDepth }: BridgeOptions,
  info: GraphQLResolveInfo,
): Promise<unknown> {
  const keep = (traces: unknown[] | undefined): void => {
    // Our own engines add to the request's session themselves.
    if (traces && traces !== session.tally.traces) session.tally.traces.push(...(traces as ToolTrace[]));
  };
  try {
    const { data, traces } = await executeBridge!({
      document: document!,
      operation: call.operation,
      input: call.input,
      parent: call.parent,
      context: context as object,
      requestedFields: requestedFieldsOf(demand),
      signal: session.signal,
      tools,
      logger,
      trace,
      toolTimeoutMs,
      maxDepth,
      session,
    });
    keep(traces);
    return data;
  } catch (thrown) {
    const error = Failure.of(thrown).toError(document);
    keep(error.traces);
    throw toGraphQLError(error, placeOf(info));
  }
}

function requestedFieldsOf(root: Demand): string[] {
  const paths: string[] = [];
  let visited = 0;
  const visit = (demand: Demand, path: string): void => {
    const isOpen = demand instanceof Selection && demand.field.kind === "object" && ++visited < MAX_PATHS;
    const parts = isOpen ? demand.partsFor(demand.field.typeName) : undefined;
    // Of a nested object at least one key must be asked for, or it would not be created.
    if (!parts || (parts.length === 0 && path !== "")) paths.push(path === "" ? "*" : path);
    for (const part of parts ?? []) visit(part.demand, path === "" ? part.key : `${path}.${part.key}`);
  };
  visit(root, "");
  // No patterns at all would select everything.
  return paths.length > 0 ? paths : ["__typename"];
}
