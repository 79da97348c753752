/**
 * When an element of a `[T!]` fails at once, graphql-js and Yoga drop the promises of the elements before it. If one
 * of those rejects later, the rejection is unhandled and ends the process. In an object they instead hold the failure
 * back until the fields before it have settled. So where a promise has been given, a failure is given as one too.
 */
import { GraphQLNonNull, type GraphQLResolveInfo, type ResponsePath } from "graphql";
import { createAttachment } from "../../support/attachment.js";
import { entryOf } from "../../support/collections.js";
import { identityOf, type FieldPlace } from "../operation/requests.js";

type Container = ResponsePath | undefined;

/** The objects and lists of one request in which a field was given as a promise. */
class Promised {
  /** Few requests ever ask, so the paths are only listed until one does. */
  readonly unfiled: ResponsePath[] = [];
  private filed: Set<ResponsePath> | undefined = undefined;

  has(path: ResponsePath): boolean {
    const filed = (this.filed ??= new Set());
    for (const object of this.unfiled.splice(0))
      for (let at: Container = object; at; at = listAround(at)) filed.add(at);
    return filed.has(path);
  }
}

const byRequest = createAttachment<Promised>();
const nonePromised = (): Promised => new Promised();

/** Records that the field's resolver returns `promise`. A root field is in no list or object that could drop it. */
export function notePromise<Result>(promise: Result, place: FieldPlace): Result {
  const object = place.path.prev;
  if (object) entryOf(byRequest, identityOf(place), nonePromised).unfiled.push(object);
  return promise;
}

/** Whether a null in this field would null an object, or an element of a list, in which a promise was given. */
export function wouldStrandPromise(info: GraphQLResolveInfo): boolean {
  const promised = info.returnType instanceof GraphQLNonNull ? byRequest.get(identityOf(info)) : undefined;
  if (!promised) return false;
  for (let at: Container = info.path.prev; at; at = listAround(at)) if (promised.has(at)) return true;
  return false;
}

/** The same for one of the field's values, which may be an element of its list. */
export function wouldValueStrandPromise(info: GraphQLResolveInfo): boolean {
  return byRequest.get(identityOf(info))?.has(info.path) === true || wouldStrandPromise(info);
}

/** The nearest list that holds the value at `path`, at any depth. */
function listAround(path: ResponsePath): Container {
  for (let step: Container = path; step; step = step.prev) if (typeof step.key === "number") return step.prev;
  return undefined;
}
