import { isAbstractType, isObjectType } from "graphql";
import type { FieldNode, GraphQLObjectType, GraphQLResolveInfo } from "graphql";
import type { Named, NamedKey } from "../../plan/output/reads-wire.js";
import { EVERY_FIELD, WHOLE, type Demand, type DemandedField, type View } from "../../runtime/output/view.js";
import { Pending } from "../../runtime/scheduler/pending.js";
import { entryOf } from "../../support/collections.js";
import { collectFields, scopeOf, typeTestOf } from "./collect-fields.js";
import { operationOf, type FieldFacts, type Fields } from "../schema/fields.js";
import { mayBeRefused, needsParentKeys, readsWholeValue } from "../guards/rules.js";
import type { SchemaWiring } from "./schema-wiring.js";

/** What a selection needs to know of the transformed schema. */
export interface Transformed {
  fields: Fields;
  wiringOf(context: unknown, info: GraphQLResolveInfo): SchemaWiring;
}

/** What a query reads of a field's value. Nothing is worked out until it is asked, which for most bridges is never. */
export class QueryDemand implements Demand, Named {
  private named: readonly NamedKey[] | undefined = undefined;
  private byType: Map<string, readonly DemandedField[] | undefined> | undefined = undefined;

  constructor(
    private readonly transformed: Transformed,
    readonly field: FieldFacts,
    private readonly nodes: readonly FieldNode[],
    private readonly context: unknown,
    private readonly info: GraphQLResolveInfo,
  ) {}

  demandedOf(view: View): readonly DemandedField[] | Pending {
    const typeName = this.field.kind === "abstract" ? view.get("__typename", WHOLE) : this.field.typeName;
    if (typeName instanceof Pending) return typeName;
    const parts = typeof typeName === "string" ? this.partsFor(typeName) : this.partsBeforeTypeBridge();
    return parts ?? EVERY_FIELD.demandedOf(view);
  }

  /** A type bridge has yet to say which member the object is, so what any member selects may be read. */
  private partsBeforeTypeBridge(): readonly DemandedField[] | undefined {
    const { schema } = this.info;
    const wiring = this.transformed.wiringOf(this.context, this.info);
    const operation = wiring.translation.of(this.field)?.typeBridge;
    const type = schema.getType(this.field.typeName);
    if (operation === undefined || !isAbstractType(type)) return undefined;
    const ofMembers = schema.getPossibleTypes(type).map(({ name }) => this.partsFor(name));
    const all = [wholeParts(wiring.bridge(operation).plan.parentKeys), ...ofMembers];
    return all.every((parts) => parts !== undefined) ? all.flat() : undefined;
  }

  /** What is read of an object of one type, or `undefined` if some reader may want any field. */
  partsFor(typeName: string): readonly DemandedField[] | undefined {
    this.byType ??= new Map();
    return entryOf(this.byType, typeName, () => this.collectParts(typeName));
  }

  /** A resolver or a nested bridge that may read any key adds none here, since it is not sure to read a given one. */
  namedKeys(): readonly NamedKey[] {
    if (this.named) return this.named;
    const { schema } = this.info;
    const type = schema.getType(this.field.typeName);
    const types = isAbstractType(type) ? schema.getPossibleTypes(type) : [type].filter(isObjectType);
    const parts = types
      .flatMap((member) => this.selectedOf(member))
      .flatMap(({ field, nodes }) => this.partsReadBy(field, nodes) ?? []);
    return (this.named = parts.map(({ key, demand }) => ({
      key,
      inner: demand instanceof QueryDemand ? demand : undefined,
    })));
  }

  private selectedOf(type: GraphQLObjectType): { field: FieldFacts; nodes: FieldNode[] }[] {
    const { fields } = collectFields(this.nodes, scopeOf(this.info), typeTestOf(this.info.schema, type));
    return [...fields.values()].flatMap((nodes) => {
      const field = this.transformed.fields.get(type.name)?.get(nodes[0]!.name.value);
      return field ? { field, nodes } : [];
    });
  }

  private collectParts(typeName: string): DemandedField[] | undefined {
    const type = this.info.schema.getType(typeName);
    if (!isObjectType(type) || readsWholeValue(this.field)) return undefined;
    const parts: DemandedField[] = [];
    for (const { field, nodes } of this.selectedOf(type)) {
      if (mayBeRefused(field)) continue;
      const read = this.partsReadBy(field, nodes);
      const readByPolicy = needsParentKeys(field) ? wholeParts(field.requires) : [];
      if (!read || !readByPolicy) return undefined;
      parts.push(...read, ...readByPolicy);
    }
    return parts;
  }

  private partsReadBy(field: FieldFacts, nodes: readonly FieldNode[]): DemandedField[] | undefined {
    const { transformed, context, info } = this;
    const wiring = transformed.wiringOf(context, info);
    const operation = operationOf(field, wiring);
    if (operation !== undefined) return wholeParts(wiring.bridge(operation).plan.parentKeys);
    if (field.isHandWritten) return wholeParts(field.resolverKeys);
    const demand = field.kind === "leaf" ? WHOLE : new QueryDemand(transformed, field, nodes, context, info);
    const upstream = wiring.translation.of(field)?.upstream;
    return (upstream ? [field.name, upstream.key] : [field.name]).map((key) => ({ key, demand }));
  }
}

/** The demand for each of `keys` with all that is in it, or `undefined` if any key may be read. */
export function wholeParts(keys: readonly string[] | "all" | undefined): DemandedField[] | undefined {
  return keys === "all" ? undefined : keys?.map((key) => ({ key, demand: EVERY_FIELD }));
}
