import { isNonNullType, type GraphQLResolveInfo } from "graphql";
import { LazyList, View, WHOLE } from "../../runtime/output/view.js";
import { Failure, Signal, type Outcome } from "../../runtime/scheduler/halt.js";
import { Pending, toPromise } from "../../runtime/scheduler/pending.js";
import type { Frame } from "../../runtime/run.js";
import { placeOf, reportedError } from "../errors.js";
import type { FieldFacts } from "../schema/fields.js";
import { supplyAt } from "../upstream/supplies.js";
import { revocable, failureToReport } from "./refusals.js";
import { snapshotOfSource, sourceOf, wiredTypeNames, type ViewSource } from "./source.js";
import { delayedElement, wouldStrandPromise } from "./stranded-promises.js";

/** Turns the engine's outcome for a field into what its resolver returns or throws. A `Pending` stays as it is. */
export function deliver(outcome: Outcome, field: FieldFacts, frame: Frame, info: GraphQLResolveInfo): unknown {
  const value =
    typeof outcome === "object" && outcome !== null ? expose(outcome, field, frame, info, NO_INDEXES) : outcome;
  if (value === null || value === undefined) return wouldStrandPromise(info) ? Promise.resolve(value) : value;
  const { tally } = frame.run.session;
  if (field.kind !== "leaf" && Array.isArray(value)) return revocable(value, tally, info);
  if (!(value instanceof Failure)) return value;
  const failure = failureToReport(value, tally, !isNonNullType(info.returnType));
  if (!failure) return null;
  const error = reportedError(failure, frame.run, placeOf(info));
  if (wouldStrandPromise(info)) return Promise.reject(error);
  throw error;
}

const NO_INDEXES: readonly number[] = [];

/** Makes sources of views, and arrays of lazy lists. `indexes` lead from the field to `value`, in nested lists. */
function expose(
  value: Outcome,
  field: FieldFacts,
  frame: Frame,
  info: GraphQLResolveInfo,
  indexes: readonly number[],
): Outcome {
  if (value instanceof View) return field.kind === "abstract" ? typedSource(value, field, info) : sourceOf(value);
  if (value instanceof Signal) return undefined;
  if (!(value instanceof LazyList)) return value;
  return value.items.map((item, index) => {
    if (item instanceof View && field.kind !== "abstract") return sourceOf(item);
    // An error is given as the item, which executors allow. A rejected promise could be left unhandled.
    const attempt = (): unknown => {
      const exposed = expose(item, field, frame, info, [...indexes, index]);
      if (!(exposed instanceof Failure)) return exposed;
      const failure = failureToReport(exposed, frame.run.session.tally, allowsNullItems(info));
      return failure ? reportedError(failure, frame.run, placeOf(info, [...indexes, index])) : null;
    };
    const exposed = attempt();
    if (exposed instanceof Pending) return toPromise(exposed, attempt);
    // The elements before it may yet give promises: see stranded-promises.ts.
    return item instanceof Failure && index > 0 && !allowsNullItems(info) ? delayedElement(exposed, info) : exposed;
  });
}

const allowsNullItems = ({ returnType }: GraphQLResolveInfo): boolean => !String(returnType).includes("!]");

/** Gets all that `resolveType` will need beforehand, since graphql-jit can't wait for that. */
function typedSource(view: View, field: FieldFacts, info: GraphQLResolveInfo): ViewSource | Pending | Failure {
  const typeName = view.get("__typename", WHOLE);
  if (typeName instanceof Pending || typeName instanceof Failure) return typeName;
  const source = sourceOf(view);
  if (typeof typeName === "string") wiredTypeNames.set(source, typeName);
  const isDecided = typeof typeName === "string" || supplyAt(info.path, info)?.translation.of(field)?.typeBridge;
  const snapshot = isDecided ? undefined : snapshotOfSource(source);
  return snapshot instanceof Pending ? snapshot : source;
}
