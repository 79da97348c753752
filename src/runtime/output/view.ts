import type { Path } from "../../plan/plan.js";
import { Signal, Halt, type Outcome, type Value } from "../scheduler/halt.js";
import { failureAmong } from "../values/operators.js";
import { follow, Lazy } from "../values/paths.js";
import { allPending, Pending } from "../scheduler/pending.js";
import type { Frame } from "../run.js";
import { isProtectedKey } from "../../support/keys.js";

/**
 * Which fields of a value will be read: under GraphQL, the query's selection. A view can give any field without it. It
 * serves what must be known before the first read: whether a `catch` applies, whether there is a panic, and which calls
 * may start while something else is awaited.
 */
export interface Demand {
  /** Lists add no step: their elements have the list's demand. */
  demandedOf(view: View): readonly DemandedField[] | Pending;
}

export interface DemandedField {
  key: string;
  demand: Demand;
}

/** Plain, finished data, or the failure of any part of it. */
export const WHOLE: Demand = { demandedOf: (view) => view.keys().map((key) => ({ key, demand: WHOLE })) };

/** Every field, each of which may fail by itself. */
export const EVERY_FIELD: Demand = { demandedOf: (view) => view.keys().map((key) => ({ key, demand: EVERY_FIELD })) };

export const NO_FIELD: Demand = { demandedOf: () => [] };

/** An output wire that gives a signal writes nothing, so a signal is how a view says that it lacks a key. */
export const ABSENT = new Signal("continue", 1);

/**
 * While a spread is pending or has failed, nobody knows its keys, so `keys()` lists this one in their place. No spread
 * ever copies `__proto__`, so asking for it tries every spread, and gives the halt of one, or else `ABSENT`.
 */
export const UNKNOWN_KEYS = "__proto__";

/** Another key under which data that is passed on may hold a field, as `rename` gives one. */
export interface OtherKey {
  key: string;
  /** Whether a field has that name too. A wire to the key is then that field's own, and no concern of this one. */
  isAnotherField: boolean;
}

/** An object of a run's output. Each of its fields is evaluated when it is asked for. */
export abstract class View extends Lazy {
  /** The last demand whose fields were all found to have values, so that `settled` need not evaluate them again. */
  succeededFor: Demand | undefined = undefined;

  constructor(readonly frame: Frame) {
    super();
  }

  /**
   * The field's value, a `Pending`, a `Failure`, or a `Signal` if there is no such key.
   * Unless a wire writes `key` itself, `other` is tried first.
   */
  abstract get(key: string, demand: Demand, other?: OtherKey): Outcome;

  /** The keys that it may have, in the order in which they are first written. */
  abstract keys(): string[];

  /** Its keys, unless a spread or a wire to the root may add more. All the elements of a list share this map. */
  abstract readonly fields: ReadonlyMap<string, unknown> | undefined;

  follow(path: Path): Outcome {
    return followFrom(this, path, 0, this);
  }

  /** All its fields as plain data, or what stops that. */
  finish(): Outcome {
    const data = {};
    return this.fillIn(data, this.keys()) ?? data;
  }

  /** Puts the values of `keys` into `data`, unless one of them is pending or has failed. */
  protected fillIn(data: Record<string, Value>, keys: readonly string[]): Halt | undefined {
    const outcomes = gather(keys.length, (position) => this.get(keys[position]!, WHOLE));
    if (outcomes instanceof Pending) return outcomes;
    const failure = failureAmong(outcomes);
    if (failure) return failure;
    outcomes.forEach((outcome, position) => {
      // The only halt that is left is a signal, which says that the key is absent.
      if (outcome instanceof Halt) Reflect.deleteProperty(data, keys[position]!);
      else data[keys[position]!] = outcome;
    });
    return undefined;
  }
}

/** A list whose length is known. An element may be a view, or a `Failure` if its filter failed. */
export class LazyList {
  succeededFor: Demand | undefined = undefined;

  constructor(protected known: Outcome[] | undefined) {}

  get items(): Outcome[] {
    return this.known!;
  }

  get first(): Outcome {
    return this.items[0];
  }
}

export function isLazy(value: unknown): value is View | LazyList {
  return value instanceof View || value instanceof LazyList;
}

/** Evaluates parts side by side. Gives their outcomes once none is pending, or once one `decides`. */
export function gather(
  count: number,
  evaluate: (position: number) => Outcome,
  decides: (outcome: Outcome) => boolean = () => false,
): Outcome[] | Pending {
  const outcomes = new Array<Outcome>(count);
  for (let position = 0; position < count; position++) outcomes[position] = evaluate(position);
  return outcomes.some(decides) ? outcomes : (allPending(outcomes, evaluate, decides) ?? outcomes);
}

/** The value as plain data, or what stops that. */
export function finish(value: Outcome): Outcome {
  if (!(value instanceof LazyList)) return value instanceof View ? value.finish() : value;
  const items = gather(value.items.length, (position) => finish(value.items[position]));
  return items instanceof Pending ? items : (failureAmong(items) ?? items);
}

function followFrom(value: Outcome, path: Path, step: number, origin: View): Outcome {
  const { keys } = path;
  const key = keys[step];
  if (key === undefined || !isLazy(value) || isProtectedKey(key)) {
    const reached = key === undefined ? finish(value) : value;
    return follow(reached instanceof Signal ? undefined : reached, path, origin.frame, step, origin);
  }
  if (value instanceof View) return followFrom(value.get(key, demandOfPath(keys, step + 1)), path, step + 1, origin);
  return followFrom(Reflect.get(value.items, key) as Outcome, path, step + 1, origin);
}

function demandOfPath(keys: readonly string[], step: number): Demand {
  const key = keys[step];
  if (key === undefined) return WHOLE;
  const rest = demandOfPath(keys, step + 1);
  if (!/^\d+$/.test(key)) return { demandedOf: () => [{ key, demand: rest }] };
  // An index adds no step. `WHOLE` would let the failure of any other element fail this read.
  return rest === WHOLE ? EVERY_FIELD : rest;
}
