/**
 * An executor spends several promises on each field that has to wait, which costs more than all of a bridge's own work.
 * So where an object's selection is only wired scalars, its field waits for them once and each is then a value.
 * No client or middleware can tell: any directive, nested object or resolver that is not ours turns this off.
 */
import { getNamedType, isLeafType, isNonNullType, isObjectType } from "graphql";
import type { FieldNode, GraphQLResolveInfo } from "graphql";
import { LazyList, View, WHOLE } from "../../runtime/output/view.js";
import { Failure, Signal, type Outcome } from "../../runtime/scheduler/halt.js";
import { allPending, Pending } from "../../runtime/scheduler/pending.js";
import { ownResolvers, type Resolver } from "../../fields/resolvers.js";
import type { FieldFacts } from "../schema/fields.js";
import { collectFields, scopeOf, typeTestOf } from "../operation/collect-fields.js";
import type { Asker } from "./asker.js";
import { UNSURE, type Receiver } from "./direct.js";
import { unguarded } from "../guards/guarding.js";

interface Scalar {
  key: string;
  isNonNull: boolean;
}

interface CachedScalars extends Pick<GraphQLResolveInfo, "schema" | "operation" | "fieldNodes"> {
  scalars: Scalar[] | undefined;
}

/** A non-null field has no value, so its object will be null, and there is no point in waiting for the rest. */
const NULLED = Symbol("nulled");

/** For one field whose type is an object or a list of them. */
export class SharedWait {
  /** Servers keep parsed queries, so the selection is read once for all their requests. */
  private readonly known = new WeakMap<FieldNode, CachedScalars>();

  constructor(
    private readonly field: FieldFacts,
    private readonly isOurs: (resolve: Resolver | undefined) => boolean,
  ) {}

  /** What to wait for before `value` is handed over. A list whose first element is ready is taken to be ready. */
  before(value: Outcome, asker: Asker): Pending | undefined {
    const first = value instanceof LazyList ? value.first : value;
    const scalars = first instanceof View ? this.scalarsOf(asker.info) : undefined;
    if (!scalars) return undefined;
    const { receiver } = asker;
    let wait = waitOf(first, scalars, receiver);
    const items = wait instanceof Pending && value instanceof LazyList ? value.items : undefined;
    if (items) wait = waitOfAll(items.length, (at) => waitOf(items[at], scalars, receiver));
    return wait instanceof Pending ? wait : undefined;
  }

  private scalarsOf(info: GraphQLResolveInfo): Scalar[] | undefined {
    const { schema, operation, fieldNodes } = info;
    const known = this.known.get(fieldNodes[0]!);
    const isSame =
      known?.schema === schema &&
      known.operation === operation &&
      known.fieldNodes.length === fieldNodes.length &&
      known.fieldNodes.every((node, position) => node === fieldNodes[position]);
    if (isSame) return known.scalars;
    const scalars = this.wiredScalarsIn(info);
    this.known.set(fieldNodes[0]!, { schema, operation, fieldNodes, scalars });
    return scalars;
  }

  private wiredScalarsIn(info: GraphQLResolveInfo): Scalar[] | undefined {
    const { schema, parentType, fieldNodes } = info;
    const type = schema.getType(this.field.typeName);
    if (!isObjectType(type) || !this.isOurs(unguarded(parentType.getFields()[this.field.name]?.resolve).resolve))
      return;
    const { fields, hasDirectives } = collectFields(fieldNodes, scopeOf(info), typeTestOf(schema, type));
    if (hasDirectives || fieldNodes.some((node) => node.directives?.length)) return undefined;
    const scalars: Scalar[] = [];
    for (const name of new Set([...fields.values()].map((nodes) => nodes[0]!.name.value))) {
      if (name === "__typename") continue;
      const leaf = type.getFields()[name];
      if (!leaf?.resolve || !ownResolvers.has(leaf.resolve) || !isLeafType(getNamedType(leaf.type))) return undefined;
      scalars.push({ key: leaf.name, isNonNull: isNonNullType(leaf.type) });
    }
    return scalars;
  }
}

type Wait = Pending | typeof NULLED | undefined;

function waitOf(item: Outcome, scalars: readonly Scalar[], receiver: Receiver | undefined): Wait {
  if (!(item instanceof View)) return item instanceof Failure ? NULLED : undefined;
  const wait = receiver ? receiver.probe(item) : UNSURE;
  return wait === UNSURE ? waitOfScalars(item, scalars) : wait;
}

function waitOfScalars(item: View, scalars: readonly Scalar[]): Wait {
  return waitOfAll(scalars.length, (position) => {
    const { key, isNonNull } = scalars[position]!;
    const outcome = item.get(key, WHOLE);
    return isNonNull && isMissing(outcome) ? NULLED : outcome;
  });
}

/** Not `gather`, which would go on past a `NULLED` outcome, and call the tools of fields that nobody will see. */
function waitOfAll(count: number, evaluate: (position: number) => Outcome): Wait {
  const outcomes = new Array<Outcome>(count);
  for (let position = 0; position < count; position++) {
    if ((outcomes[position] = evaluate(position)) === NULLED) return NULLED;
  }
  return allPending(outcomes, evaluate, (outcome) => outcome === NULLED);
}

function isMissing(outcome: Outcome): boolean {
  return outcome === null || outcome === undefined || outcome instanceof Failure || outcome instanceof Signal;
}
