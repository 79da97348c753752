/** A resolver's result as an `output` schema needs it. */
import { getNullableType, isListType, type GraphQLResolveInfo, type GraphQLType } from "graphql";
import { finish } from "../../runtime/output/view.js";
import { Failure } from "../../runtime/scheduler/halt.js";
import { Pending, toPromise } from "../../runtime/scheduler/pending.js";
import { isThenable } from "../../support/promises.js";
import { placeOf, reportedError } from "../errors.js";
import { Source } from "../resolvers/source.js";
import { after } from "./steps.js";

/** The result with its promises settled and its lists made arrays, since an iterator can be read only once. */
export function settledValue(result: unknown, type: GraphQLType): unknown {
  const nullable = getNullableType(type);
  return after(result, (value) => {
    if (!isListType(nullable) || typeof value !== "object" || value === null) return value;
    const settleItems = (items: unknown): unknown =>
      mapItems(items as unknown[], (item) => settledValue(item, nullable.ofType));
    if (Symbol.iterator in value) return settleItems([...(value as Iterable<unknown>)]);
    return Symbol.asyncIterator in value ? collect(value as AsyncIterable<unknown>).then(settleItems) : value;
  });
}

/** A settled value as plain data. A failure anywhere in it is thrown as it is: there is nothing to validate. */
export function plainValue(value: unknown, info: GraphQLResolveInfo): unknown {
  if (value instanceof Error) throw value;
  if (Array.isArray(value)) return mapItems(value, (item) => plainValue(item, info));
  const view = Source.viewOf(value);
  if (!view) return value;
  const read = (): unknown => {
    const outcome = finish(view);
    if (!(outcome instanceof Failure)) return outcome;
    throw reportedError(outcome, view.frame.run, placeOf(info));
  };
  const outcome = read();
  return outcome instanceof Pending ? toPromise(outcome, read) : outcome;
}

function mapItems(items: readonly unknown[], map: (item: unknown) => unknown): unknown {
  const mapped: unknown[] = [];
  try {
    for (const item of items) mapped.push(map(item));
  } catch (thrown) {
    // Or the rejection of an earlier item would go unhandled.
    void Promise.allSettled(mapped);
    throw thrown;
  }
  return mapped.some(isThenable) ? Promise.all(mapped) : mapped;
}

async function collect(items: AsyncIterable<unknown>): Promise<unknown[]> {
  const collected: unknown[] = [];
  for await (const item of items) collected.push(item);
  return collected;
}
