import { Kind, versionInfo, type FieldNode, type FragmentDefinitionNode, type SelectionNode } from "graphql";
import type { GraphQLResolveInfo, SelectionSetNode } from "graphql";
import { entryOf } from "../../support/collections.js";

export type Variables = Readonly<Record<string, unknown>>;

/** What the selections of one operation refer to. */
export interface QueryScope {
  fragments: Readonly<Record<string, FragmentDefinitionNode | undefined>>;
  variables: Variables;
}

export function scopeOf({ fragments, variableValues }: GraphQLResolveInfo): QueryScope {
  // graphql 17 keeps the values beside their sources, except under graphql-jit.
  const isWrapped = versionInfo.major >= 17 && "coerced" in variableValues && "sources" in variableValues;
  return { fragments, variables: isWrapped ? (variableValues.coerced as Variables) : variableValues };
}

/**
 * The fields that the selection sets of `parents` ask for, by response key (CollectFields in the specification).
 * The one in graphql is internal, and differs between its versions.
 */
export function collectFields(
  parents: readonly { selectionSet?: SelectionSetNode }[],
  scope: QueryScope,
  appliesTo: (typeCondition: string) => boolean,
): Map<string, FieldNode[]> {
  const fields = new Map<string, FieldNode[]>();
  const spread = new Set<string>();
  const visit = (selectionSet: SelectionSetNode | undefined): void => {
    for (const selection of selectionSet?.selections ?? []) {
      if (!isIncluded(selection, scope.variables)) continue;
      if (selection.kind === Kind.FIELD) {
        entryOf(fields, (selection.alias ?? selection.name).value, () => []).push(selection);
        continue;
      }
      const isInline = selection.kind === Kind.INLINE_FRAGMENT;
      if (!isInline && spread.size === spread.add(selection.name.value).size) continue;
      const fragment = isInline ? selection : scope.fragments[selection.name.value];
      if (!fragment?.typeCondition || appliesTo(fragment.typeCondition.name.value)) visit(fragment?.selectionSet);
    }
  };
  for (const { selectionSet } of parents) visit(selectionSet);
  return fields;
}

/** By `@skip` and `@include`. */
export function isIncluded({ directives = [] }: SelectionNode, variables: Variables): boolean {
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
