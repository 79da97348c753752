/**
 * Data that a wire passes through is plain, and nothing on it tells where it came from. So each request notes the fields
 * that bridges answer, and a value belongs to the nearest of them above it in the response.
 */
import { responsePathAsArray, type GraphQLResolveInfo, type ResponsePath } from "graphql";
import type { Environment } from "../../runtime/run.js";
import { youngArray } from "../../support/young.js";
import { findNotes, type RequestNotes } from "../operation/notes.js";
import type { Wiring } from "../operation/wiring.js";

/** A place in the response that a bridge answered. */
export class BridgedField {
  constructor(
    readonly path: ResponsePath,
    readonly operation: string,
    readonly wiring: Wiring,
    readonly environment: Environment,
  ) {}
}

/** graphql-jit makes new path objects for every call, so they are compared as text, which is made only when needed. */
export class BridgedFields {
  readonly unfiled = youngArray<BridgedField>(0);
  byPath: Map<string, BridgedField> | undefined = undefined;
}

export function noteBridgedField(origin: BridgedField, notes: RequestNotes): void {
  (notes.bridgedFields ??= new BridgedFields()).unfiled.push(origin);
}

/** `undefined` for a field that is outside every bridge. */
export function bridgedFieldAbove(info: GraphQLResolveInfo): BridgedField | undefined {
  const noted = findNotes(info)?.bridgedFields;
  if (!noted) return undefined;
  const byPath = (noted.byPath ??= new Map<string, BridgedField>());
  for (const origin of noted.unfiled.splice(0)) byPath.set(textOf(origin.path), origin);
  for (let path: ResponsePath | undefined = info.path; path; path = path.prev) {
    const origin = byPath.get(textOf(path));
    if (origin) return origin;
  }
  return undefined;
}

function textOf(path: ResponsePath): string {
  return responsePathAsArray(path).join(".");
}
