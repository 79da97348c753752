/**
 * When an element of a `[T!]` fails at once, graphql-js and Yoga drop the promises of the elements before it. If one
 * of those rejects later, the rejection is unhandled and ends the process. Ready values beside pending ones are our
 * normal case, so there a failure is given as a promise too. So it is in an object, where they would instead hold
 * the failure back until the fields before it had settled.
 */
import { GraphQLNonNull, type GraphQLResolveInfo } from "graphql";
import { toPromise, type Pending } from "../../runtime/scheduler/pending.js";

type Path = GraphQLResolveInfo["path"];

/** Where the latest promise was given. An executor visits a list in one go, so no other request comes between. */
let latest: Path | undefined;

/** `toPromise`, for the value of a field. */
export function promiseFor<Result>(
  info: GraphQLResolveInfo,
  blocker: Pending,
  attempt: () => Result | Pending,
): Promise<Result> {
  latest = info.path;
  return toPromise(blocker, attempt);
}

/** Whether this field, if it is null, takes with it an object, or an element of a list, in which a promise was given. */
export function wouldStrandPromise({ returnType, path }: GraphQLResolveInfo): boolean {
  if (!(returnType instanceof GraphQLNonNull)) return false;
  if (path.prev && path.prev === latest?.prev) return true;
  const lists = new Set(listsAround(latest));
  return listsAround(path).some((list) => lists.has(list));
}

/** The same for an element that has failed before the executor has seen any. */
export function mayStrandPromise({ returnType }: GraphQLResolveInfo, index: number): boolean {
  return index > 0 && String(returnType).includes("!]");
}

function listsAround(path: Path | undefined): unknown[] {
  const lists = [];
  for (let step = path; step; step = step.prev) if (typeof step.key === "number") lists.push(step.prev);
  return lists;
}
