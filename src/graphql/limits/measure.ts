import { getNamedType, getNullableType, isAbstractType, isCompositeType, isListType, Kind } from "graphql";
import { SchemaMetaFieldDef, TypeMetaFieldDef, TypeNameMetaFieldDef, OperationTypeNode } from "graphql";
import type { FieldNode, GraphQLCompositeType, GraphQLField, GraphQLObjectType } from "graphql";
import type { DocumentNode, GraphQLSchema, GraphQLType, OperationDefinitionNode, SelectionSetNode } from "graphql";
import { entryOf } from "../../support/collections.js";
import { fragmentsOf, selectedIn, typeTestOf, type QueryScope, type Variables } from "../operation/collect-fields.js";
import { sizeOf, variablesOf } from "./arguments.js";
import { COUNTLESS, Figures, plus, times } from "./figures.js";
import type { QueryLimits } from "./options.js";
import type { FieldNeeds } from "../../plan/output/needs.js";
import { Bridges, priceBatches, priceRun, USUAL_LIST_SIZE, type Origin } from "./pricing.js";

/** One operation that is about to run. */
export interface Query {
  schema: GraphQLSchema;
  document: DocumentNode;
  operation: OperationDefinitionNode;
  variables: Variables | null | undefined;
  context: unknown;
}

/** A selection set, the type that it selects from, and the wiring that makes that value. Each is measured once. */
type Part = [selectionSet: SelectionSetNode, type: GraphQLCompositeType, needs: FieldNeeds | undefined];

/** In place of recursion, it yields a selection set and is resumed with its figures: no query overflows the stack. */
type Measuring = Generator<Part, Figures, Figures>;

const META_FIELDS = new Map([SchemaMetaFieldDef, TypeMetaFieldDef, TypeNameMetaFieldDef].map((one) => [one.name, one]));
const UNBRIDGED: Origin = { parentCalls: [], isValidated: false };
const NOTHING = new Figures();
/** A fragment that spreads itself, which only a server that skips validation lets through. */
const ENDLESS = Object.assign(new Figures(), {
  depth: COUNTLESS,
  listDepth: COUNTLESS,
  aliases: COUNTLESS,
  cost: COUNTLESS,
});

export function measure(query: Query, limits: QueryLimits): Figures {
  const rootType = query.schema.getRootType(query.operation.operation);
  const figures = new Figures();
  if (rootType) figures.add(new Measurer(query, limits).measure([query.operation.selectionSet, rootType, undefined]));
  sizeLists(figures, USUAL_LIST_SIZE);
  priceBatches(figures);
  return figures;
}

/** Fields are taken as written. To merge those of one name, as execution does, can take exponential time. */
class Measurer {
  private readonly schema: GraphQLSchema;
  private readonly scope: QueryScope;
  private readonly bridges: Bridges | undefined;
  private readonly known = new Map<Part[2], Map<Part[1], Map<Part[0], Figures>>>();

  constructor(
    { schema, document, operation, variables, context }: Query,
    private readonly limits: QueryLimits,
  ) {
    this.schema = schema;
    this.scope = { fragments: fragmentsOf(document), variables: variablesOf(operation, variables) };
    const isSubscription = operation.operation === OperationTypeNode.SUBSCRIPTION;
    this.bridges = limits.maxCost === undefined ? undefined : new Bridges(context, isSubscription);
  }

  measure(root: Part): Figures {
    const stack = [{ part: root, steps: this.measurePart(root) }];
    let figures = NOTHING;
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const { done, value } = top.steps.next(figures);
      if (done) {
        this.knownLike(top.part).set(top.part[0], (figures = value));
        stack.pop();
        continue;
      }
      const known = this.knownLike(value);
      const isNew = !known.has(value[0]);
      figures = entryOf(known, value[0], () => ENDLESS);
      if (isNew) stack.push({ part: value, steps: this.measurePart(value) });
    }
    return figures;
  }

  private knownLike([, type, needs]: Part): Map<SelectionSetNode, Figures> {
    const byType = entryOf(this.known, needs, () => new Map());
    return entryOf(byType, type, () => new Map());
  }

  private *measurePart([selectionSet, type, needs]: Part): Measuring {
    const figures = new Figures();
    if (isAbstractType(type)) {
      for (const member of this.schema.getPossibleTypes(type))
        figures.addAlternative(yield [selectionSet, member, needs]);
      // Without a `__typename` wire, `resolveType` gets the whole object.
      figures.need((needs?.child("__typename") ?? needs)?.allCalls ?? []);
      return figures;
    }
    for (const node of selectedIn(selectionSet, this.scope, typeTestOf(this.schema, type))) {
      if (node.kind === Kind.FIELD) figures.add(yield* this.measureField(node, type, needs));
      else figures.add(yield [node.selectionSet, type, needs]);
    }
    return figures;
  }

  private *measureField(node: FieldNode, owner: GraphQLObjectType, parent: FieldNeeds | undefined): Measuring {
    const definition = META_FIELDS.get(node.name.value) ?? owner.getFields()[node.name.value];
    if (!definition) return NOTHING;
    const origin = this.bridges?.originOf(definition, parent) ?? UNBRIDGED;
    const { needs } = origin;
    const type = getNamedType(definition.type);
    const figures = new Figures();
    if (node.selectionSet && isCompositeType(type)) figures.add(yield [node.selectionSet, type, needs]);
    if (needs) figures.need(node.selectionSet && !origin.isValidated ? needs.calls : needs.allCalls);

    this.price(figures, node, definition, owner, origin);
    figures.depth = plus(figures.depth, 1);
    figures.listDepth = plus(figures.listDepth, listDepthOf(definition.type));
    figures.aliases = plus(figures.aliases, node.alias ? 1 : 0);
    figures.introspects ||= definition === SchemaMetaFieldDef || definition === TypeMetaFieldDef;
    return figures;
  }

  /** Turns the cost of what is selected of one value into the cost of the field. */
  private price(
    figures: Figures,
    node: FieldNode,
    { name, type, args }: GraphQLField<unknown, unknown>,
    owner: GraphQLObjectType,
    { bridge, needs, parentCalls }: Origin,
  ): void {
    const stated = entryFor(this.limits.listSizes, owner, name);
    const size = sizeOf(node, args, this.scope.variables, stated ?? USUAL_LIST_SIZE) ?? stated;
    const lists = listDepthOf(type);
    // In `users(first: 50) { edges { id } }`, the size is on the field above the list.
    const outerSize = Math.max(size ?? 0, USUAL_LIST_SIZE);
    sizeLists(figures, lists > 0 ? USUAL_LIST_SIZE : outerSize);
    if (lists > 0) {
      figures.costPerElement = times(figures.cost, USUAL_LIST_SIZE ** (lists - 1));
      figures.cost = 0;
      for (const mapping of needs?.mappings ?? []) figures.unsized.add(mapping);
      if (size !== undefined) sizeLists(figures, size);
    }

    const ownCost = entryFor(this.limits.fieldCosts, owner, name);
    figures.cost = plus(figures.cost, ownCost ?? 1);
    if (bridge && ownCost === undefined) priceRun(figures, bridge, outerSize);
    if (bridge) for (const ofRun of [figures.calls, figures.sizes, figures.unsized]) ofRun.clear();
    if (ownCost === undefined) figures.need(parentCalls);
    else figures.calls.clear();
    // The root fields of a mutation run one after another.
    if (owner === this.schema.getMutationType()) priceBatches(figures);
  }
}

/** Gives a length to the lists that have none yet. */
function sizeLists(figures: Figures, size: number): void {
  figures.cost = plus(figures.cost, times(figures.costPerElement, size));
  figures.costPerElement = 0;
  figures.setSize(figures.unsized, size);
  figures.unsized.clear();
}

function listDepthOf(type: GraphQLType): number {
  const inner = getNullableType(type);
  return isListType(inner) ? 1 + listDepthOf(inner.ofType) : 0;
}

/** The figure for a field, or else for the same field of one of its type's interfaces. */
function entryFor(table: QueryLimits["fieldCosts"], owner: GraphQLObjectType, field: string): number | undefined {
  if (!table) return undefined;
  const figures = [owner, ...owner.getInterfaces()].map(({ name }) => table[`${name}.${field}`]);
  return figures.find((figure) => figure !== undefined);
}
