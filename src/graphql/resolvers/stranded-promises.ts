/**
 * When an element of a `[T!]` fails at once, graphql-js and Yoga drop the promises of the elements before it. If one
 * of those rejects later, the rejection is unhandled and ends the process. In an object they instead hold the failure
 * back until the fields before it have settled. So where a promise has been given, a failure is given as one too.
 */
import { GraphQLNonNull, type GraphQLResolveInfo, type ResponsePath } from "graphql";
import { findNotes, notesOf, type RequestNotes } from "../operation/notes.js";

type Container = ResponsePath | undefined;

/** The objects and lists of one request in which a field was given as a promise. */
export class GivenPromises {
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

/** Records that the field at `path` is given as a promise. A root field is in no list or object that could drop it. */
export function notePromiseAt({ prev }: ResponsePath, notes: RequestNotes): void {
  if (prev) notePromiseIn(prev, notes);
}

function notePromiseIn(container: ResponsePath, notes: RequestNotes): void {
  (notes.promises ??= new GivenPromises()).unfiled.push(container);
}

/** A failing element of the field's list, as a promise. The elements after it could strand that one in turn. */
export function delayedElement(element: unknown, info: GraphQLResolveInfo): Promise<unknown> {
  notePromiseIn(info.path, notesOf(info));
  return Promise.resolve(element);
}

/** The same for a resolver that is about to return `promise`. */
export function notePromise<Result>(promise: Result, info: GraphQLResolveInfo): Result {
  notePromiseAt(info.path, notesOf(info));
  return promise;
}

/** Whether a null in this field would null an object, or an element of a list, in which a promise was given. */
export function wouldStrandPromise(info: GraphQLResolveInfo): boolean {
  const promised = info.returnType instanceof GraphQLNonNull ? findNotes(info)?.promises : undefined;
  if (!promised) return false;
  for (let at: Container = info.path.prev; at; at = listAround(at)) if (promised.has(at)) return true;
  return false;
}

/** The same for one of the field's values, which may be an element of its list. */
export function wouldValueStrandPromise(info: GraphQLResolveInfo): boolean {
  return findNotes(info)?.promises?.has(info.path) === true || wouldStrandPromise(info);
}

/** The nearest list that holds the value at `path`, at any depth. */
function listAround(path: ResponsePath): Container {
  for (let step: Container = path; step; step = step.prev) if (typeof step.key === "number") return step.prev;
  return undefined;
}
