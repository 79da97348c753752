/**
 * An executor spends several promises on each field that has to wait, which costs more than all of a bridge's own work.
 * So where an object's selection is only wired scalars, its field waits for them once and each is then a value.
 * No client or middleware can tell: any directive, nested object or resolver that is not ours turns this off.
 */
import { Kind, type FieldNode, type GraphQLObjectType, type GraphQLResolveInfo, type SelectionNode } from "graphql";
import { LazyList, View, WHOLE } from "../interpreter/lazy/view.js";
import { allPending, Pending } from "../runtime/pending.js";
import { ownResolvers, type Field, type Fields, type Resolver } from "./fields.js";
import { unguarded } from "./guards/guarding.js";

interface Known extends Pick<GraphQLResolveInfo, "schema" | "operation" | "fieldNodes"> {
  keys: string[] | undefined;
}

const never = (): boolean => false;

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
  before(value: unknown, info: GraphQLResolveInfo): Pending | undefined {
    const items = value instanceof LazyList ? value.items : undefined;
    const first = items ? items[0] : value;
    const keys = first instanceof View ? this.keysOf(info) : undefined;
    const wait = keys && waitOf(first, keys);
    if (!wait || !items) return wait;
    const waitAt = (position: number): unknown => waitOf(items[position], keys);
    return allPending(
      items.map((_, position) => waitAt(position)),
      waitAt,
      never,
    );
  }

  private keysOf(info: GraphQLResolveInfo): string[] | undefined {
    const { schema, operation, fieldNodes } = info;
    const known = this.known.get(fieldNodes[0]!);
    const isSame =
      known?.schema === schema &&
      known.operation === operation &&
      known.fieldNodes.length === fieldNodes.length &&
      known.fieldNodes.every((node, position) => node === fieldNodes[position]);
    if (isSame) return known.keys;
    const keys = this.wiredScalarsIn(info);
    this.known.set(fieldNodes[0]!, { schema, operation, fieldNodes, keys });
    return keys;
  }

  private wiredScalarsIn({ schema, parentType, fieldNodes, fragments }: GraphQLResolveInfo): string[] | undefined {
    const { name, typeName } = this.field;
    if (!this.isOurs(unguarded(parentType.getFields()[name]?.resolve).resolve)) return undefined;
    if (fieldNodes.some((node) => node.directives?.length)) return undefined;
    const served = (schema.getType(typeName) as GraphQLObjectType | undefined)?.getFields();

    const keys = new Set<string>();
    const selections = new Set<SelectionNode>(fieldNodes.flatMap((node) => node.selectionSet?.selections ?? []));
    for (const selection of selections) {
      if (selection.directives?.length) return undefined;
      if (selection.kind !== Kind.FIELD) {
        const fragment = selection.kind === Kind.INLINE_FRAGMENT ? selection : fragments[selection.name.value];
        if (!fragment || (fragment.typeCondition?.name.value ?? typeName) !== typeName) return undefined;
        for (const inner of fragment.selectionSet.selections) selections.add(inner);
      } else if (selection.name.value !== "__typename") {
        const field = this.fields.get(typeName)?.get(selection.name.value);
        const resolve = field?.kind === "leaf" ? served?.[field.name]?.resolve : undefined;
        if (!resolve || !ownResolvers.has(resolve)) return undefined;
        keys.add(field!.name);
      }
    }
    return [...keys];
  }
}

function waitOf(view: unknown, keys: readonly string[]): Pending | undefined {
  if (!(view instanceof View)) return undefined;
  const outcomes = new Array<unknown>(keys.length);
  for (let position = 0; position < keys.length; position++) outcomes[position] = view.get(keys[position]!, WHOLE);
  return allPending(outcomes, (position) => view.get(keys[position]!, WHOLE), never);
}
