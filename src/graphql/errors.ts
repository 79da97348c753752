import { GraphQLError, responsePathAsArray } from "graphql";
import type { GraphQLErrorExtensions, GraphQLErrorOptions, GraphQLResolveInfo } from "graphql";
import { codeOf, type BridgeRuntimeError, type ErrorCode, type RunError } from "../runtime/errors.js";
import { emitFieldFailure } from "../runtime/events/events.js";
import type { Failure } from "../runtime/scheduler/halt.js";
import type { Run } from "../runtime/run.js";

/** Where in the query and the response an error belongs. Without it, the executor decides. */
export type ErrorPlace = Pick<GraphQLErrorOptions, "nodes" | "path">;

export function placeOf(
  field: Pick<GraphQLResolveInfo, "fieldNodes" | "path">,
  indexes: readonly number[] = [],
): ErrorPlace {
  return { nodes: field.fieldNodes, path: [...responsePathAsArray(field.path), ...indexes] };
}

/** The engine's own messages name handles, keys and tools, so clients get these. */
const PUBLIC_MESSAGES: Partial<Record<ErrorCode, string>> = {
  TOOL_TIMEOUT: "A call that this field needs timed out.",
  UPSTREAM_ERROR: "An upstream service that this field needs failed.",
  WIRE_ERROR: "This field could not be computed from the data at hand.",
  ABORTED: "The request was aborted.",
  INPUT_VALIDATION_ERROR: "The input of a call that this field needs is not valid.",
  OUTPUT_VALIDATION_ERROR: "A call that this field needs gave a result that is not valid.",
};

/** The error for a failure that is handed to the host. The listeners get the details that the client does not. */
export function reportedError(failure: Failure, run: Run, place?: ErrorPlace): GraphQLError {
  emitFieldFailure({ failure, run, site: failure.site, path: place?.path ?? undefined });
  return toGraphQLError(failure.toError(run.environment.document), place);
}

/** What a client may see of a run's error. The error itself stays the `cause`, for `formatBridgeError`. */
export function toGraphQLError(error: RunError, place?: ErrorPlace): GraphQLError {
  const code = codeOf(error);
  const { nodes, path } = place ?? {};
  const result =
    code === "TOOL_ERROR"
      ? new GraphQLError(error.message, { nodes, path, ...asResolverError(error) })
      : new GraphQLError(publicMessage(code, error), { nodes, path, extensions: { code, ...detailsOf(code, error) } });
  // Not the constructor's option: graphql 17 takes that for the `originalError`, and Yoga then masks the error.
  return Object.defineProperty(result, "cause", { value: error, writable: true, configurable: true });
}

/** The host treats a tool's error as it would any resolver's: Yoga masks it, unless it is a `GraphQLError`. */
function asResolverError(error: RunError): { originalError: Error; extensions: GraphQLErrorExtensions } {
  const originalError = error.cause instanceof Error ? error.cause : error;
  const { extensions } = originalError as { extensions?: GraphQLErrorExtensions };
  const code =
    originalError.name === "GraphQLError" || originalError instanceof GraphQLError ? extensions?.code : undefined;
  return { originalError, extensions: { ...extensions, code: code ?? "TOOL_ERROR" } };
}

/** What the `errors` setting of `std.rest` lets a client see of an upstream's reply, or what is wrong with a cursor. */
interface Explained {
  forClient?: { message?: string; code?: string | number };
}

function publicMessage(code: ErrorCode, { message, cause }: RunError): string {
  const mayExplain = code === "UPSTREAM_ERROR" || code === "INPUT_VALIDATION_ERROR";
  const explanation = mayExplain ? (cause as Explained | undefined)?.forClient?.message : undefined;
  if (explanation !== undefined) return explanation;
  if (code === "BRIDGE_PANIC") return message.replace(/^(Circular dependency detected):.*/s, "$1.");
  return PUBLIC_MESSAGES[code] ?? message;
}

function detailsOf(
  code: ErrorCode,
  { cause, extensions }: RunError & Pick<BridgeRuntimeError, "extensions">,
): GraphQLErrorExtensions {
  if (code === "BRIDGE_THROW") return extensions ?? {};
  const { status, issues } = (cause ?? {}) as { status?: unknown; issues?: { path: unknown }[] };
  if (code === "UPSTREAM_ERROR" && typeof status === "number") {
    const upstreamCode = (cause as Explained).forClient?.code;
    return upstreamCode === undefined ? { status } : { status, upstreamCode };
  }
  // A validator's message may quote the value, which may have come from the context.
  return code === "INPUT_VALIDATION_ERROR" && issues ? { issues: issues.map(({ path }) => ({ path })) } : {};
}
