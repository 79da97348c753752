/**
 * Past `maxToolCalls` every call is refused. An error costs far more than a field, so one for each of 50,000 rows
 * would keep the process busy for seconds and make a response of megabytes.
 */
import { getNullableType, isListType, isNonNullType, type GraphQLResolveInfo } from "graphql";
import { Failure } from "../../runtime/scheduler/halt.js";
import type { Tally } from "../../runtime/session.js";
import { createAttachment } from "../../support/attachment.js";
import { entryOf } from "../../support/collections.js";

const MOST_REFUSALS = 100;

type Typed = Pick<GraphQLResolveInfo, "returnType">;

interface Refusals {
  count: number;
  /** The long lists that the executor has been given, and may still be going through. */
  lists: unknown[][];
  /** Whether the elements of further lists are null, since each would have a non-null field with an error. */
  dropsElements: boolean;
}

const byTally = createAttachment<Refusals>();

function refusalsOf(tally: Tally): Refusals {
  return entryOf(byTally, tally, () => ({ count: 0, lists: [], dropsElements: false }));
}

/** The failure to report for a field, or `undefined` if the field is to be null with no error of its own. */
export function failureToReport(failure: Failure, tally: Tally, isNullable: boolean): Failure | undefined {
  if (failure.code !== "LIMIT_EXCEEDED" || tally.calls <= tally.maxCalls) return failure;
  const refusals = refusalsOf(tally);
  if (++refusals.count < MOST_REFUSALS) return failure;
  if (isNullable && refusals.count > MOST_REFUSALS) return undefined;
  if (!isNullable) {
    // Such a field must have an error. To avoid one for each element, those not yet reached become null.
    refusals.dropsElements = true;
    for (const list of refusals.lists.splice(0)) list.fill(null);
  }
  const message =
    `The request needs more than ${tally.maxCalls} tool calls. ` +
    "It is cut short: the rest of what needs a call is null, with no further error.";
  return new Failure("LIMIT_EXCEEDED", message, undefined);
}

/** What tells whether the elements of a list that are not yet reached are null. Most lists need no such thing. */
export function revocationOf(length: number, tally: Tally, { returnType }: Typed): Refusals | undefined {
  if (length <= MOST_REFUSALS && tally.calls <= tally.maxCalls) return undefined;
  const type = getNullableType(returnType);
  // Where elements can't be null, the first error takes the whole list.
  return isListType(type) && !isNonNullType(type.ofType) ? refusalsOf(tally) : undefined;
}

/** The list to give the executor: one in which `failureToReport` can null the elements not yet reached. */
export function revocable(list: unknown[], tally: Tally, field: Typed): unknown[] {
  const refusals = revocationOf(list.length, tally, field);
  if (!refusals) return list;
  if (refusals.dropsElements) return list.map(() => null);
  // A copy, since the list may be a tool's own.
  const copy = list.slice();
  refusals.lists.push(copy);
  return copy;
}
