/**
 * The one walk over a query's selections. The `collectFields` of graphql is internal, and differs between its versions.
 * That of `@graphql-tools/utils` needs a schema, and merges fragments, which the limits must count as they are written.
 */
import { isAbstractType, Kind, versionInfo } from "graphql";
import type { DocumentNode, FieldNode, FragmentDefinitionNode, InlineFragmentNode, SelectionNode } from "graphql";
import type { GraphQLObjectType, GraphQLResolveInfo, GraphQLSchema, SelectionSetNode } from "graphql";
import { entryOf } from "../../support/collections.js";

export type Variables = Readonly<Record<string, unknown>>;

/** What the selections of one operation refer to. */
export interface QueryScope {
  fragments: Readonly<Record<string, FragmentDefinitionNode | undefined>>;
  variables: Variables;
}

/** Whether a fragment `on` the named type applies to the object at hand. */
type TypeTest = (typeCondition: string) => boolean;

export function scopeOf({ fragments, variableValues }: GraphQLResolveInfo): QueryScope {
  // graphql 17 keeps the values beside their sources, except under graphql-jit.
  const isWrapped = versionInfo.major >= 17 && "coerced" in variableValues && "sources" in variableValues;
  return { fragments, variables: isWrapped ? (variableValues.coerced as Variables) : variableValues };
}

export function fragmentsOf({ definitions }: DocumentNode): QueryScope["fragments"] {
  const fragments = Object.create(null) as Record<string, FragmentDefinitionNode>;
  for (const node of definitions) if (node.kind === Kind.FRAGMENT_DEFINITION) fragments[node.name.value] = node;
  return fragments;
}

export function typeTestOf(schema: GraphQLSchema, type: GraphQLObjectType): TypeTest {
  return (typeCondition) => {
    const wanted = schema.getType(typeCondition);
    return typeCondition === type.name || (isAbstractType(wanted) && schema.isSubType(wanted, type));
  };
}

/** One level of the walk: the fields and fragments of a selection set that are included and apply. */
export function* selectedIn(
  { selections }: SelectionSetNode,
  { fragments, variables }: QueryScope,
  applies: TypeTest,
): Generator<FieldNode | InlineFragmentNode | FragmentDefinitionNode> {
  for (const selection of selections) {
    const node = selection.kind === Kind.FRAGMENT_SPREAD ? fragments[selection.name.value] : selection;
    if (!node || !isIncluded(selection, variables)) continue;
    if (node.kind === Kind.FIELD || !node.typeCondition || applies(node.typeCondition.name.value)) yield node;
  }
}

/** The fields that the selection sets of `parents` ask for, by response key (CollectFields in the specification). */
export function collectFields(
  parents: readonly { selectionSet?: SelectionSetNode }[],
  scope: QueryScope,
  applies: TypeTest,
): { fields: Map<string, FieldNode[]>; hasDirectives: boolean } {
  const collected = { fields: new Map<string, FieldNode[]>(), hasDirectives: false };
  const visited = new Set<SelectionSetNode>();
  const visit = ({ selectionSet }: (typeof parents)[number]): void => {
    if (!selectionSet || visited.has(selectionSet)) return;
    visited.add(selectionSet);
    collected.hasDirectives ||= selectionSet.selections.some(({ directives }) => directives?.length);
    for (const node of selectedIn(selectionSet, scope, applies)) {
      if (node.kind === Kind.FIELD) entryOf(collected.fields, (node.alias ?? node.name).value, () => []).push(node);
      else visit(node);
    }
  };
  parents.forEach(visit);
  return collected;
}

/** By `@skip` and `@include`. */
function isIncluded({ directives = [] }: SelectionNode, variables: Variables): boolean {
  return directives.every(({ name, arguments: given }) => {
    if (name.value !== "skip" && name.value !== "include") return true;
    const condition = given?.find((argument) => argument.name.value === "if")?.value;
    const holds =
      condition?.kind === Kind.VARIABLE
        ? variables[condition.name.value]
        : condition?.kind === Kind.BOOLEAN && condition.value;
    return (holds === true) === (name.value === "include");
  });
}
