/**
 * What our own executor (`../executor/`) may skip where a field's resolver is exactly the one that the transform made.
 * Once a guard or middleware wraps a resolver, it is not found here, and it is called like any other.
 */
import type { GraphQLResolveInfo } from "graphql";
import type { Resolver } from "../../fields/resolvers.js";
import { RowViews } from "../../runtime/output/open.js";
import { LazyList, View, type OtherKey } from "../../runtime/output/view.js";
import type { Outcome } from "../../runtime/scheduler/halt.js";
import type { Pending } from "../../runtime/scheduler/pending.js";
import type { Frame } from "../../runtime/run.js";
import type { FieldFacts } from "../schema/fields.js";
import type { Translation } from "../upstream/translation.js";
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

/** The resolvers that heed a `Receiver`, each with its field. None passes its `info` to a hand-written resolver. */
export const viewGivers = new WeakMap<Resolver, FieldFacts>();

export const UNSURE = Symbol("unsure");

/** The executor, as the caller of one field. It takes views as they are, and an `Answer` in place of a promise. */
export interface Receiver {
  readonly field: FieldFacts;
  /** Absent unless the field's type is an object or a list of them. */
  readonly takes: "object" | "list" | undefined;
  /** Evaluates the selected scalars of a view, and gives the one thing that they wait for. `UNSURE` in any other case. */
  probe(view: View): Pending | undefined | typeof UNSURE;
}

export const RECEIVER = Symbol("receiver");

export type DirectInfo = GraphQLResolveInfo & { [RECEIVER]?: Receiver };

/** A method of the source gets `info` too, and may call another field's resolver with it. That must give a promise. */
export function receiverOf(field: FieldFacts, info: DirectInfo): Receiver | undefined {
  const receiver = info[RECEIVER];
  return receiver?.field === field ? receiver : undefined;
}

/** A mapping whose views are still to be made. */
export class BareRows {
  constructor(
    readonly list: RowViews,
    readonly revocation: { readonly dropsElements: boolean } | undefined,
  ) {}
}

/** The view, or the list of views, that the outcome is. `undefined` if it is anything else, or nobody takes views. */
export function bareViews(outcome: Outcome, field: FieldFacts, frame: Frame, info: DirectInfo): unknown {
  const takes = receiverOf(field, info)?.takes;
  if (!takes) return undefined;
  if (takes === "object") return outcome instanceof View ? outcome : undefined;
  const { tally } = frame.run.session;
  if (outcome instanceof RowViews) return new BareRows(outcome, revocationOf(outcome.length, tally, info));
  if (!(outcome instanceof LazyList)) return undefined;
  for (const item of outcome.items) if (!(item instanceof View)) return undefined;
  return revocable(outcome.items, tally, info);
}
