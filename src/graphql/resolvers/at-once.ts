/** The `executeBridge` option: the selection becomes `requestedFields`, and the bridge runs whole. */
import { isNonNullType, type GraphQLResolveInfo } from "graphql";
import type { Demand } from "../../runtime/output/view.js";
import { asValue, Failure } from "../../runtime/scheduler/halt.js";
import { failedRuns } from "../../runtime/launch.js";
import { Run, type Environment } from "../../runtime/run.js";
import type { ToolTrace } from "../../runtime/calls/tool.js";
import type { ExecuteBridgeOptions } from "../../engines/executor.js";
import { placeOf, reportedError } from "../errors.js";
import type { BridgeOptions } from "../options.js";
import { failureToReport } from "./refusals.js";
import { QueryDemand } from "../operation/demand.js";

/** Fragments can make a short query select exponentially many paths. Past this many, objects are asked for whole. */
const MAX_PATHS = 2000;

export async function resolveAtOnce(
  call: Pick<ExecuteBridgeOptions, "operation" | "input" | "parent">,
  demand: Demand,
  environment: Environment,
  { executeBridge, tools, logger, trace, toolTimeoutMs, maxDepth }: BridgeOptions,
  info: GraphQLResolveInfo,
): Promise<unknown> {
  const { session, context, document } = environment;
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
      logger: logger || undefined,
      trace,
      toolTimeoutMs,
      maxDepth,
      session,
      fieldPath: info.path,
    });
    keep(traces);
    return data;
  } catch (thrown) {
    // An engine that is not ours may have read any part of the context, so all of it is kept out of the logs.
    if (!failedRuns.has(thrown as object)) session.noteContextValue(context);
    const { failure, run } = failedRuns.get(thrown as object) ?? {
      failure: Failure.of(thrown),
      run: new Run(environment, asValue(call.input), asValue(call.parent), false, info.path),
    };
    keep(failure.toError(document).traces);
    const reported = failureToReport(failure, environment.session.tally, !isNonNullType(info.returnType));
    if (!reported) return null;
    throw reportedError(reported, run, placeOf(info));
  }
}

function requestedFieldsOf(root: Demand): string[] {
  const paths: string[] = [];
  let visited = 0;
  // With only `o.a.id <- x.id`, `{ a { __typename } }` asks for all of `a`: with no wire in it, `a` would be missing.
  const visit = (demand: Demand, prefix: string, mayBeMissing: boolean): void => {
    const isOpen = demand instanceof QueryDemand && demand.field.kind === "object" && ++visited < MAX_PATHS;
    const parts = isOpen ? demand.partsFor(demand.field.typeName) : undefined;
    // No path can name an upstream key such as "@odata.count", so the object that has it is asked for whole.
    const isWhole = !parts || parts.some(({ key }) => !/^[^.*]+$/.test(key));
    if (!isOpen || isWhole || (parts.length === 0 && mayBeMissing)) return void paths.push(prefix.slice(0, -1) || "*");
    if (parts.length === 0) paths.push(`${prefix}__typename`);
    for (const { key, demand } of parts)
      visit(demand, `${prefix}${key}.`, !(demand instanceof QueryDemand && demand.field.isList));
  };
  visit(root, "", false);
  return paths;
}
