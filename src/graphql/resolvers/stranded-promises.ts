/**
 * When an element of a `[T!]` fails at once, graphql-js and Yoga drop the promises of the elements before it. If one
 * of those rejects later, the rejection is unhandled and ends the process. In an object they instead hold the failure
 * back until the fields before it have settled. So where a promise has been given, a failure is given as one too.
 */
import { GraphQLNonNull, type GraphQLResolveInfo, type ResponsePath } from "graphql";
import { createAttachment } from "../../support/attachment.js";
import { entryOf } from "../../support/collections.js";
import { identityOf } from "../operation/requests.js";

/** For each request, the paths of the objects and lists in which a field was given as a promise. */
const byRequest = createAttachment<Set<ResponsePath>>();

/** Records that the field's resolver returns `promise`. A root field is in no list or object that could drop it. */
export function notePromise<Result>(promise: Result, info: GraphQLResolveInfo): Result {
  if (!info.path.prev) return promise;
  const waiting = entryOf(byRequest, identityOf(info), () => new Set());
  for (const container of containersOf(info.path)) waiting.add(container);
  return promise;
}

/** Whether a null in this field would null an object, or an element of a list, in which a promise was given. */
export function wouldStrandPromise(info: GraphQLResolveInfo): boolean {
  const waiting = info.returnType instanceof GraphQLNonNull ? byRequest.get(identityOf(info)) : undefined;
  return waiting !== undefined && containersOf(info.path).some((container) => waiting.has(container));
}

/** The same for one of the field's values, which may be an element of its list. */
export function wouldValueStrandPromise(info: GraphQLResolveInfo): boolean {
  return byRequest.get(identityOf(info))?.has(info.path) === true || wouldStrandPromise(info);
}

/** The object that has the field, and every list around it. */
function containersOf({ prev }: ResponsePath): ResponsePath[] {
  const containers = prev ? [prev] : [];
  for (let step = prev; step; step = step.prev) if (typeof step.key === "number") containers.push(step.prev!);
  return containers;
}
