import { isAbstractType, isNonNullType, type GraphQLCompositeType } from "graphql";
import { entryOf } from "../../support/collections.js";
import type { Context } from "../context.js";
import { hasResolver, type BridgedSchema, type Field, type Member } from "../schema.js";

/** What an object of a composite type must have, and what else it may have for a reason. */
export interface ObjectFacts {
  /** The non-null fields that only a wire can fill, whichever object type it turns out to have. */
  required: Member[];
  /** Hand-written code gets the object, or a nested bridge reads it whole. */
  isReadWhole: boolean;
  /** The keys that nested bridges read of it. */
  keysRead: Set<string>;
}

export function objectFactsReader(
  context: Context,
  schema: BridgedSchema,
): (type: GraphQLCompositeType) => ObjectFacts {
  const known = new Map<GraphQLCompositeType, ObjectFacts>();
  const usesParent = [...context.wiring.handles.values()].some(({ meaning }) => meaning?.kind === "parent");
  return (type) =>
    entryOf(known, type, () => {
      const objectTypes = schema.objectTypesOf(type);
      const fields = [...schema.membersOf(type).values()];
      const mustBeWired = (member: Member): boolean =>
        isNonNullType(member.field.type) && !schema.resolvesItself(member) && !isExternal(member.field);
      const required = fields.filter((members) => members.length === objectTypes.length && members.every(mustBeWired));

      let isReadWhole =
        Boolean(isAbstractType(type) && type.resolveType) || objectTypes.some(({ isTypeOf }) => isTypeOf);
      const keysRead = new Set<string>();
      for (const member of fields.flat()) {
        const bridge = schema.bridgeOf(member);
        const keys = bridge && usesParent ? context.planOf(bridge).parentKeys : [];
        if (keys === "all" || (!bridge && hasResolver(member.field))) isReadWhole = true;
        else for (const key of keys) keysRead.add(key);
      }
      return { required: required.map((members) => members[0]!), isReadWhole, keysRead };
    });
}

/** Under federation, another subgraph fills it. */
function isExternal({ astNode, extensions }: Field): boolean {
  const isNamedSo = (name: string): boolean => name === "external" || name.endsWith("__external");
  const inCode = Object.keys((extensions.directives as object | undefined) ?? {});
  return inCode.some(isNamedSo) || (astNode?.directives ?? []).some(({ name }) => isNamedSo(name.value));
}
