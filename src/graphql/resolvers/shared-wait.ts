/**
 * An executor spends several promises on each field that has to wait, which costs more than all of a bridge's own work.
 * So where an object's selection is only wired scalars, its field waits for them once and each is then a value.
 * No client or middleware can tell: any directive, nested object or resolver that is not ours turns this off.
 */
import { isNonNullType, Kind } from "graphql";
import type { FieldNode, GraphQLObjectType, GraphQLResolveInfo, SelectionNode } from "graphql";
import { LazyList, View, WHOLE } from "../../runtime/output/view.js";
import { Failure, Signal, type Outcome } from "../../runtime/scheduler/halt.js";
import { allPending, Pending } from "../../runtime/scheduler/pending.js";
import { ownResolvers, type Resolver } from "../../fields/resolvers.js";
import { type Field, type Fields } from "../schema/fields.js";
import { unguarded } from "../guards/guarding.js";

interface Scalar {
  key: string;
  isNonNull: boolean;
}

interface Known extends Pick<GraphQLResolveInfo, "schema" | "operation" | "fieldNodes"> {
  scalars: Scalar[] | undefined;
}

/** A non-null field has no value. The executor may then give up on all the rest, so the wait ends. */
const SPOILED = Symbol("spoiled");

const isSpoiled = (outcome: Outcome): boolean => outcome === SPOILED;

/** For one field whose type is an object or a list of them. */
export class SharedWait {
  /** Servers keep parsed queries, so the selection is read once for all their requests. */
  private readonly known = new WeakMap<FieldNode, Known>();

  constructor(
    private readonly field: Field,
    private readonly fields: Fields,
    private readonly isOurs: (resolve: Resolver | undefined) => boolean,
  ) {}

  /** What to wait for before `value` is handed over. A list whose first element is ready is taken to be ready. */
  before(value: Outcome, info: GraphQLResolveInfo): Pending | undefined {
    const items = value instanceof LazyList ? value.items : undefined;
    const first = items ? items[0] : value;
    const scalars = first instanceof View ? this.scalarsOf(info) : undefined;
    let wait = scalars && waitOf(first, scalars);
    if (items && wait instanceof Pending) wait = waitOfAll(items.length, (at) => waitOf(items[at], scalars!));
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

  private wiredScalarsIn({ schema, parentType, fieldNodes, fragments }: GraphQLResolveInfo): Scalar[] | undefined {
    const { name, typeName } = this.field;
    if (!this.isOurs(unguarded(parentType.getFields()[name]?.resolve).resolve)) return undefined;
    if (fieldNodes.some((node) => node.directives?.length)) return undefined;
    const served = (schema.getType(typeName) as GraphQLObjectType | undefined)?.getFields();

    const scalars = new Map<string, Scalar>();
    const selections = new Set<SelectionNode>(fieldNodes.flatMap((node) => node.selectionSet?.selections ?? []));
    for (const selection of selections) {
      if (selection.directives?.length) return undefined;
      if (selection.kind !== Kind.FIELD) {
        const fragment = selection.kind === Kind.INLINE_FRAGMENT ? selection : fragments[selection.name.value];
        if (!fragment || (fragment.typeCondition?.name.value ?? typeName) !== typeName) return undefined;
        for (const inner of fragment.selectionSet.selections) selections.add(inner);
      } else if (selection.name.value !== "__typename") {
        const key = selection.name.value;
        const leaf = this.fields.get(typeName)?.get(key)?.kind === "leaf" ? served?.[key] : undefined;
        if (!leaf?.resolve || !ownResolvers.has(leaf.resolve)) return undefined;
        scalars.set(key, { key: leaf.name, isNonNull: isNonNullType(leaf.type) });
      }
    }
    return [...scalars.values()];
  }
}

type Wait = Pending | typeof SPOILED | undefined;

function waitOf(item: Outcome, scalars: readonly Scalar[]): Wait {
  if (!(item instanceof View)) return item instanceof Failure ? SPOILED : undefined;
  return waitOfAll(scalars.length, (position) => {
    const { key, isNonNull } = scalars[position]!;
    const outcome = item.get(key, WHOLE);
    return isNonNull && isMissing(outcome) ? SPOILED : outcome;
  });
}

/** Not `gather`, which would go on to pull the parts after one that is spoiled. */
function waitOfAll(count: number, evaluate: (position: number) => Outcome): Wait {
  const outcomes = new Array<Outcome>(count);
  for (let position = 0; position < count; position++) {
    if ((outcomes[position] = evaluate(position)) === SPOILED) return SPOILED;
  }
  return allPending(outcomes, evaluate, isSpoiled);
}

function isMissing(outcome: Outcome): boolean {
  return outcome === null || outcome === undefined || outcome instanceof Failure || outcome instanceof Signal;
}
