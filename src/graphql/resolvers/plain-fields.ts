import type { GraphQLResolveInfo } from "graphql";
import type { Resolver } from "../../fields/resolvers.js";
import type { View } from "../../runtime/output/view.js";
import type { Outcome } from "../../runtime/scheduler/halt.js";

/**
 * A resolver that only evaluates a wire or reads a property, in two halves: what it reads, and what it makes of that.
 * Our executor does the first half in generated code, and needs the second only for a value that is not the usual one.
 */
export interface PlainField {
  /** The key that it asks a view for. */
  wireKey?: string;
  /** The property that it reads of any other source. Absent if there is more to it than that. */
  dataKey: string | undefined;
  fromWire?: (outcome: Outcome, view: View, context: unknown, info: GraphQLResolveInfo) => unknown;
  fromData: (value: unknown, context: unknown, info: GraphQLResolveInfo) => unknown;
}

export const plainFields = new WeakMap<Resolver, PlainField>();
