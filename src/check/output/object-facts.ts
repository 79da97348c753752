import { getNamedType, isAbstractType, isCompositeType, isNonNullType, isObjectType } from "graphql";
import type { GraphQLCompositeType } from "graphql";
import { allowPublic, guardsOf } from "../../fields/guards.js";
import { isHandWritten } from "../../fields/resolvers.js";
import { entryOf } from "../../support/collections.js";
import type { CheckContext } from "../context.js";
import { type BridgedSchema, type SchemaField, type Member } from "../facts/schema.js";

/** What an object of a composite type must have, and what else it may have for a reason. */
export interface ObjectFacts {
  /** The non-null fields that only a wire can fill, whichever object type it turns out to have. */
  required: Member[];
  /** Hand-written code or a guard gets the object, or a nested bridge reads it whole. */
  isReadWhole: boolean;
  /** The keys that nested bridges read of it, and those that the option `requires` lists. */
  keysRead: Set<string>;
}

export function objectFactsReader(
  context: CheckContext,
  schema: BridgedSchema,
): (type: GraphQLCompositeType) => ObjectFacts {
  const known = new Map<GraphQLCompositeType, ObjectFacts>();
  const usesParent = [...context.wiring.handles.values()].some(({ meaning }) => meaning?.kind === "parent");
  const guarded = typesSeenByGuards(context, schema);
  return (type) =>
    entryOf(known, type, () => {
      const objectTypes = schema.objectTypesOf(type);
      const fields = [...schema.membersOf(type).values()];
      const mustBeWired = (member: Member): boolean =>
        isNonNullType(member.field.type) && !schema.resolvesItself(member) && !isExternal(member.field);
      const required = fields.filter((members) => members.length === objectTypes.length && members.every(mustBeWired));

      let isReadWhole =
        Boolean(isAbstractType(type) && type.resolveType) ||
        objectTypes.some((member) => member.isTypeOf ?? guarded.has(member));
      const keysRead = new Set<string>();
      const typeBridge = schema.typeBridgeOf(type);
      const keysOfType = typeBridge && usesParent ? context.planOf(typeBridge).parentKeys : [];
      if (keysOfType === "all") isReadWhole = true;
      else for (const key of keysOfType) keysRead.add(key);
      for (const member of fields.flat()) {
        const bridge = schema.bridgeOf(member);
        const keys = bridge && usesParent ? context.planOf(bridge).parentKeys : [];
        if (keys === "all" || (!bridge && isHandWritten(member.field.resolve))) isReadWhole = true;
        else for (const key of keys) keysRead.add(key);
        const listed = context.options.requires?.[`${member.owner.name}.${member.field.name}`] ?? [];
        for (const path of listed) keysRead.add(path.split(".")[0]!);
      }
      return { required: required.map((members) => members[0]!), isReadWhole, keysRead };
    });
}

/** A policy gets the object that has its field, and an `output` schema gets the field's value. */
function typesSeenByGuards({ options }: CheckContext, bridged: BridgedSchema): Set<GraphQLCompositeType> {
  const { schema } = bridged;
  const seen = new Set<GraphQLCompositeType>();
  if (!options.guards && !options.policy) return seen;
  for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
    for (const field of Object.values(type.getFields())) {
      const guards = guardsOf(schema, type, field.name, options);
      if (guards.some(({ policy }) => policy && policy !== allowPublic)) seen.add(type);
      const valueType = getNamedType(field.type);
      if (!guards.some(({ output }) => output) || !isCompositeType(valueType)) continue;
      for (const member of bridged.objectTypesOf(valueType)) seen.add(member);
    }
  }
  return seen;
}

/** Under federation, another subgraph fills it. */
function isExternal({ astNode, extensions }: SchemaField): boolean {
  const isNamedSo = (name: string): boolean => name === "external" || name.endsWith("__external");
  const inCode = Object.keys((extensions.directives as object | undefined) ?? {});
  return inCode.some(isNamedSo) || (astNode?.directives ?? []).some(({ name }) => isNamedSo(name.value));
}
