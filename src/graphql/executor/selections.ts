/** What is worked out once for an operation, and kept for its later requests. Each part is made when data first reaches it. */
import { getArgumentValues, getNamedType, getNullableType, isEnumType, isLeafType, isListType } from "graphql";
import { isNonNullType, isObjectType, isSpecifiedScalarType, Kind } from "graphql";
import { SchemaMetaFieldDef, TypeMetaFieldDef, TypeNameMetaFieldDef } from "graphql";
import type { FieldNode, GraphQLAbstractType, GraphQLField, GraphQLLeafType, GraphQLObjectType } from "graphql";
import type { GraphQLOutputType, GraphQLResolveInfo, GraphQLSchema, OperationDefinitionNode } from "graphql";
import type { ResponsePath, SelectionSetNode } from "graphql";
import { entryOf } from "../../support/collections.js";
import { collectFields, typeTestOf, type QueryScope } from "../operation/collect-fields.js";
import { bridgeAsks, UNSURE, wireAsks, type Ask, type AskWire, type Receiver } from "../resolvers/direct.js";
import { Shortcuts } from "./shortcuts.js";

type Definition = GraphQLField<unknown, unknown>;
type Arguments = Record<string, unknown>;

/** How much is kept of one operation, counted in fields. Fragments can make a short query select exponentially many. */
const MAX_SIZE = 3000;

/** One operation, with one choice of values for its `@skip` and `@include`. */
export class OperationPlan {
  readonly root: CompiledSelection;
  private readonly steps: FieldStep[] = [];
  private size = 0;

  constructor(
    readonly schema: GraphQLSchema,
    readonly operation: OperationDefinitionNode,
    readonly scope: QueryScope,
    private readonly onTooLarge: () => void,
  ) {
    this.root = new CompiledSelection(this, schema.getRootType(operation.operation)!, [operation]);
  }

  get isTooLarge(): boolean {
    return this.size > MAX_SIZE;
  }

  /** Counts `fields` more, and tells whether there was room for them. */
  grow(fields: number): boolean {
    if (this.isTooLarge) return false;
    this.size += fields;
    if (this.size > MAX_SIZE) this.onTooLarge();
    return this.size <= MAX_SIZE;
  }

  add(steps: readonly FieldStep[]): void {
    if (this.grow(steps.length)) this.steps.push(...steps);
  }

  /** Middleware may replace a resolver in place at any time, and code that was generated before would skip it. */
  isCurrent(): boolean {
    for (const step of this.steps) if (step.definition.resolve !== step.resolve) return false;
    return true;
  }
}

/** The fields that are selected of an object of one type. */
export class CompiledSelection {
  readonly steps: readonly FieldStep[];
  readonly shortcuts: Shortcuts;
  /** Has every key of the result. In a copy of it, a key such as `__proto__` can be assigned like any other. */
  readonly template: Readonly<Record<string, unknown>>;

  constructor(
    readonly plan: OperationPlan,
    readonly type: GraphQLObjectType,
    parents: readonly { selectionSet?: SelectionSetNode }[],
  ) {
    const { fields } = collectFields(parents, plan.scope, typeTestOf(plan.schema, type));
    this.steps = [...fields].flatMap(([key, nodes]) => {
      const definition = definitionOf(plan.schema, type, nodes[0]!.name.value);
      return definition ? new FieldStep(this, key, nodes, definition) : [];
    });
    this.template = Object.fromEntries(this.steps.map(({ key }) => [key, null]));
    this.shortcuts = new Shortcuts(this);
    plan.add(this.steps);
  }
}

function definitionOf(schema: GraphQLSchema, type: GraphQLObjectType, name: string): Definition | undefined {
  const ofRoot = type === schema.getQueryType() ? [SchemaMetaFieldDef, TypeMetaFieldDef] : [];
  return [TypeNameMetaFieldDef, ...ofRoot].find((meta) => meta.name === name) ?? type.getFields()[name];
}

/** A field's type, in a form that is quick to tell apart. */
export type Output = { isNonNull: boolean } & (
  | { kind: "list"; of: Output }
  | { kind: "leaf"; of: GraphQLLeafType }
  | { kind: "object"; of: GraphQLObjectType }
  | { kind: "abstract"; of: GraphQLAbstractType }
);

function outputOf(wrapped: GraphQLOutputType): Output {
  const [isNonNull, type] = [isNonNullType(wrapped), getNullableType(wrapped)];
  if (isListType(type)) return { isNonNull, kind: "list", of: outputOf(type.ofType) };
  if (isLeafType(type)) return { isNonNull, kind: "leaf", of: type };
  return isObjectType(type) ? { isNonNull, kind: "object", of: type } : { isNonNull, kind: "abstract", of: type };
}

/** One key of the response, and the field that fills it. */
export class FieldStep {
  readonly output: Output;
  readonly resolve: Definition["resolve"];
  /** One of these two is present if the resolver is ours, and stands in for it. */
  readonly askBridge: Ask | undefined;
  readonly askWire: AskWire | undefined;
  /** Present if its type is an object or a list of them. */
  readonly receiver: Receiver | undefined;
  private readonly hasFixedArguments: boolean;
  private fixedArguments: Arguments | undefined = undefined;
  private latest: CompiledSelection | undefined = undefined;
  private selections: Map<GraphQLObjectType, CompiledSelection> | undefined = undefined;

  constructor(
    readonly parent: CompiledSelection,
    readonly key: string,
    readonly nodes: readonly FieldNode[],
    readonly definition: Definition,
  ) {
    this.output = outputOf(definition.type);
    this.resolve = definition.resolve;
    this.askBridge = this.resolve && bridgeAsks.get(this.resolve);
    this.askWire = this.resolve && wireAsks.get(this.resolve);
    this.receiver = receiverOf(this);
    this.hasFixedArguments = hasFixedArguments(definition, nodes[0]!);
  }

  pathBelow(prev: ResponsePath | undefined): ResponsePath {
    return { prev, key: this.key, typename: this.parent.type.name };
  }

  selectionOf(type: GraphQLObjectType): CompiledSelection {
    if (this.latest?.type === type) return this.latest;
    const create = (): CompiledSelection => new CompiledSelection(this.parent.plan, type, this.nodes);
    return (this.latest = entryOf((this.selections ??= new Map<GraphQLObjectType, CompiledSelection>()), type, create));
  }

  /** A new object each time, since a resolver may change it. */
  argumentsFor(variables: GraphQLResolveInfo["variableValues"]): Arguments {
    if (!this.hasFixedArguments) return getArgumentValues(this.definition, this.nodes[0]!, variables);
    return { ...(this.fixedArguments ??= { ...getArgumentValues(this.definition, this.nodes[0]!, variables) }) };
  }
}

function receiverOf(step: FieldStep): Receiver | undefined {
  const { output } = step;
  const item = output.kind === "list" ? output.of : output;
  if (item.kind !== "object") return undefined;
  const probe: Receiver["probe"] = (view) => {
    const generated = step.selectionOf(item.of).shortcuts.probes.for(view);
    return generated ? generated(view) : UNSURE;
  };
  return { takesList: item !== output, takesData: !item.of.isTypeOf, probe };
}

/** Whether all requests give it the same arguments, with no object to share and no custom scalar to call. */
function hasFixedArguments({ args }: Definition, node: FieldNode): boolean {
  return args.every(({ name, type }) => {
    const given = node.arguments?.find((argument) => argument.name.value === name)?.value;
    const named = getNamedType(type);
    const isSimple = getNullableType(type) === named && (isEnumType(named) || isSpecifiedScalarType(named));
    return isSimple && given?.kind !== Kind.VARIABLE;
  });
}
