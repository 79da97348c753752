import { getNamedType, getNullableType, isAbstractType, isCompositeType, isListType, Kind } from "graphql";
import { SchemaMetaFieldDef, TypeMetaFieldDef, TypeNameMetaFieldDef, OperationTypeNode } from "graphql";
import { valueFromASTUntyped } from "graphql";
import type { FieldNode, GraphQLCompositeType, GraphQLField, GraphQLObjectType, DocumentNode } from "graphql";
import type { GraphQLSchema, GraphQLType, OperationDefinitionNode, SelectionSetNode, GraphQLArgument } from "graphql";
import type { ValueNode } from "graphql";
import { UNKNOWN } from "../../plan/analysis/wired-object.js";
import type { FieldNeeds } from "../../plan/output/needs.js";
import { entryOf } from "../../support/collections.js";
import type { QueryLimits } from "./plugins.js";
import { COUNTLESS, Figures, plus, times, PricedBridges, priceBatches, priceRun, USUAL_LIST_SIZE } from "./pricing.js";
import { priceTypeName, type Supplier } from "./pricing.js";
import { fragmentsOf, selectedIn, typeTestOf, type QueryScope, type Variables } from "../operation/collect-fields.js";

/** One operation that is about to run. */
export interface QueryToMeasure {
  schema: GraphQLSchema;
  document: DocumentNode;
  operation: OperationDefinitionNode;
  variables: Variables | null | undefined;
  context: unknown;
}

/** A selection set, the type that it selects from, and the wiring that makes that value. Each is measured once. */
type Measurable = [selectionSet: SelectionSetNode, type: GraphQLCompositeType, needs: FieldNeeds | undefined];

/** In place of recursion, it yields a selection set and is resumed with its figures: no query overflows the stack. */
type Measuring = Generator<Measurable, Figures, Figures>;

const META_FIELDS = new Map([SchemaMetaFieldDef, TypeMetaFieldDef, TypeNameMetaFieldDef].map((one) => [one.name, one]));
const UNBRIDGED: Supplier = { parentCalls: [], isValidated: false };
const NOTHING = new Figures();
/** A fragment that spreads itself, which only a server that skips validation lets through. */
const ENDLESS = Object.assign(new Figures(), {
  depth: COUNTLESS,
  listDepth: COUNTLESS,
  aliases: COUNTLESS,
  cost: COUNTLESS,
});

export function measure(query: QueryToMeasure, limits: QueryLimits): Figures {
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
  private readonly bridges: PricedBridges | undefined;
  private readonly known = new Map<Measurable[2], Map<Measurable[1], Map<Measurable[0], Figures>>>();

  constructor(
    { schema, document, operation, variables, context }: QueryToMeasure,
    private readonly limits: QueryLimits,
  ) {
    this.schema = schema;
    this.scope = { fragments: fragmentsOf(document), variables: variablesOf(operation, variables) };
    const isSubscription = operation.operation === OperationTypeNode.SUBSCRIPTION;
    this.bridges = limits.maxCost === undefined ? undefined : new PricedBridges(context, isSubscription);
  }

  measure(root: Measurable): Figures {
    const stack = [{ part: root, steps: this.measureSelections(root) }];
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
      if (isNew) stack.push({ part: value, steps: this.measureSelections(value) });
    }
    return figures;
  }

  private knownLike([, type, needs]: Measurable): Map<SelectionSetNode, Figures> {
    const byType = entryOf(this.known, needs, () => new Map());
    return entryOf(byType, type, () => new Map());
  }

  private *measureSelections([selectionSet, type, needs]: Measurable): Measuring {
    const figures = new Figures();
    if (isAbstractType(type)) {
      for (const member of this.schema.getPossibleTypes(type))
        figures.addAlternative(yield [selectionSet, member, needs]);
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
    const supplier = this.bridges?.supplierOf(definition, parent) ?? UNBRIDGED;
    const { needs } = supplier;
    const type = getNamedType(definition.type);
    const figures = new Figures();
    if (node.selectionSet && isCompositeType(type)) figures.add(yield [node.selectionSet, type, needs]);
    if (isAbstractType(type)) priceTypeName(figures, supplier);
    if (needs) figures.need(node.selectionSet && !supplier.isValidated ? needs.calls : needs.allCalls);

    this.price(figures, node, definition, owner, supplier);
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
    { bridge, needs, parentCalls }: Supplier,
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
    if (bridge && ownCost === undefined)
      priceRun(figures, bridge, outerSize, argumentsOf(node, args, this.scope.variables));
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

const SIZE_ARGUMENTS = ["first", "last", "limit"];

/** Longer text is taken as huge, unread: one long variable could be used by every field of a query. */
const LONGEST_SIZE = 32;

/** The variables as they were sent, or their defaults. To coerce them would run custom scalars a second time. */
function variablesOf(operation: OperationDefinitionNode, sent: Variables | null | undefined): Variables {
  const variables = Object.create(null) as Record<string, unknown>;
  for (const { variable, defaultValue } of operation.variableDefinitions ?? []) {
    const name = variable.name.value;
    const isSent = sent && Object.hasOwn(sent, name) && sent[name] !== undefined;
    variables[name] = isSent ? sent[name] : defaultValue && valueFromASTUntyped(defaultValue);
  }
  return variables;
}

/**
 * The most elements that the field's size arguments ask for. Upstreams often take 0 or a negative size to mean
 * "the usual page", "all" or "from the end", so such a size counts as no less than `usual`.
 */
function sizeOf(
  node: FieldNode,
  declared: readonly GraphQLArgument[],
  variables: Variables,
  usual: number,
): number | undefined {
  const sizes = declared.flatMap((argument) => {
    if (!SIZE_ARGUMENTS.includes(argument.name)) return [];
    const value = valueOf(argument, node, variables);
    if (!["number", "string", "bigint"].includes(typeof value)) return [];
    const size = typeof value === "string" && value.length > LONGEST_SIZE ? Infinity : Number(value);
    return size > 0 ? Math.ceil(size) : Math.max(usual, Math.ceil(-size) || 0);
  });
  return sizes.length > 0 ? Math.max(...sizes) : undefined;
}

/** The field's arguments, each read only if a price depends on it. */
function argumentsOf(node: FieldNode, declared: readonly GraphQLArgument[], variables: Variables): object {
  const args = {};
  for (const argument of declared) {
    const get = (): unknown => {
      const value = valueOf(argument, node, variables);
      // An input object may have defaults and renamed members, which its text doesn't show.
      return typeof value === "object" && value !== null ? UNKNOWN : value;
    };
    Object.defineProperty(args, argument.name, { get });
  }
  return args;
}

function valueOf(argument: GraphQLArgument, node: FieldNode, variables: Variables): unknown {
  const written = node.arguments?.find(({ name }) => name.value === argument.name);
  const given = written && valueFromASTUntyped(written.value, variables);
  return given === undefined ? defaultOf(argument) : given;
}

function defaultOf(argument: GraphQLArgument): unknown {
  // graphql 17 keeps a default as it was written.
  const written = (argument as { default?: { value?: unknown; literal?: ValueNode } }).default;
  return written?.literal ? valueFromASTUntyped(written.literal) : (written?.value ?? argument.defaultValue);
}
