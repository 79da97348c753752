/**
 * What our own executor (`../executor/`) may skip where a field's resolver is exactly the one that the transform made.
 * Once a guard or middleware wraps a resolver, it is not found here, and it is called like any other.
 */
import type { GraphQLResolveInfo } from "graphql";
import type { Resolver } from "../../fields/resolvers.js";
import { RowViews } from "../../runtime/output/open.js";
import { isLazy, LazyList, View, type OtherKey } from "../../runtime/output/view.js";
import { isAwaitable } from "../../runtime/scheduler/awaiting.js";
import { Halt, type Outcome } from "../../runtime/scheduler/halt.js";
import type { Pending } from "../../runtime/scheduler/pending.js";
import type { Frame } from "../../runtime/run.js";
import type { Translation } from "../upstream/translation.js";
import type { Asker } from "./asker.js";
import { revocable, revocationOf } from "./refusals.js";

/**
 * A resolver that only evaluates a wire or reads a property. Generated code does that itself, and completes the usual
 * values in place.
 */
export interface PlainField {
  /** Whether it reads the property of the field's name, and no more, where its source is not a view. */
  readsData: boolean;
  /** The rest of the resolver, for any other value. Without these, the whole resolver is called for it. */
  fromWire?: (outcome: Outcome, view: View, context: unknown, info: GraphQLResolveInfo) => unknown;
  fromData?: (value: unknown, source: unknown, context: unknown, info: GraphQLResolveInfo) => unknown;
  /** While this has looks left, a key that is missing is not a usual case. */
  missingKeys?: { readonly looksLeft: number };
  /** What a `rename` says of the field. It holds only for data that a bridge of that `translation` supplies. */
  renamed?: {
    translation: Translation;
    upstream: OtherKey | undefined;
    leaf: ((value: unknown) => unknown) | undefined;
  };
}

export const plainFields = new WeakMap<Resolver, PlainField>();

/** A resolver, in the form in which our executor calls it. `source` may be a view. */
export type Ask = (source: unknown, args: Parameters<Resolver>[1], asker: Asker) => unknown;

export type AskWire = (view: View, asker: Asker) => unknown;

/** For each resolver that may start a bridge. */
export const bridgeAsks = new WeakMap<Resolver, Ask>();
/** For each that evaluates a wire where its source is a view. */
export const wireAsks = new WeakMap<Resolver, AskWire>();

export const UNSURE = Symbol("unsure");

/** Our executor, as the asker of an object or a list of them. It takes views as they are. */
export interface Receiver {
  readonly takesList: boolean;
  /** False if the type has an `isTypeOf`, which has to see plain data first. */
  readonly takesData: boolean;
  /** Evaluates the selected scalars of a view, and gives the one thing that they wait for. `UNSURE` in any other case. */
  probe(view: View): Pending | undefined | typeof UNSURE;
}

/** Whether a value is an object's data, and nothing that stands for such data or for its absence. */
export function isPlainObject(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  return !(value instanceof Halt || isLazy(value) || value instanceof Error || isAwaitable(value));
}

/** A mapping whose views are still to be made. */
export class BareRows {
  constructor(
    readonly list: RowViews,
    readonly revocation: { readonly dropsElements: boolean } | undefined,
  ) {}
}

/** The outcome as our executor takes it, if it is a view, an object's data or a list of either. Else `undefined`. */
export function receivedAsItIs(outcome: Outcome, frame: Frame, asker: Asker): unknown {
  const { receiver } = asker;
  if (!receiver) return undefined;
  const { takesList, takesData } = receiver;
  if (!takesList) return outcome instanceof View || (takesData && isPlainObject(outcome)) ? outcome : undefined;
  const { tally } = frame.run.session;
  if (outcome instanceof RowViews) return new BareRows(outcome, revocationOf(outcome.length, tally, asker));
  if (outcome instanceof LazyList)
    return outcome.items.every(isView) ? revocable(outcome.items, tally, asker) : undefined;
  const isData = takesData && Array.isArray(outcome) && outcome.every(isPlainObject);
  return isData ? revocable(outcome, tally, asker) : undefined;
}

const isView = (item: Outcome): boolean => item instanceof View;
