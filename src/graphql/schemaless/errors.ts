import { GraphQLError, type GraphQLErrorOptions } from "graphql";
import { toGraphQLError, type Place } from "../errors.js";
import type { RunError } from "../../runtime/errors.js";

/** Faults of the query itself. Those that a server can have too are named as Apollo Server names them. */
export type QueryErrorCode =
  | "GRAPHQL_PARSE_FAILED"
  | "GRAPHQL_VALIDATION_FAILED"
  | "OPERATION_RESOLUTION_FAILURE"
  | "BAD_USER_INPUT"
  | "BRIDGE_NOT_FOUND";

export function queryError(code: QueryErrorCode, message: string, place: GraphQLErrorOptions = {}): GraphQLError {
  return new GraphQLError(message, { ...place, extensions: { code } });
}

/** The error that a server would send, with the run's own message: whoever calls `executeQuery` owns the wiring. */
export function detailedError(error: RunError, place: Place): GraphQLError {
  return Object.assign(toGraphQLError(error, place), { message: error.message });
}
