import {
  getNamedType,
  getNullableType,
  isAbstractType,
  isCompositeType,
  isInterfaceType,
  isListType,
  isObjectType,
  isScalarType,
  isSpecifiedScalarType,
  isUnionType,
  type GraphQLCompositeType,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLSchema,
  type GraphQLType,
} from "graphql";
import { isHandWritten } from "../../fields/resolvers.js";
import type { Bridge } from "../../language/ast.js";
import type { Library } from "../../plan/library.js";
import { entryOf } from "../../support/collections.js";
import { reach } from "./graph.js";

export type Field = GraphQLField<unknown, unknown>;

/** A field, with the type that it is asked of. */
export interface Member {
  owner: GraphQLCompositeType;
  field: Field;
}

/** What the rules ask of a schema, given the bridges that will be put on it. */
export class BridgedSchema {
  private readonly membersByType = new Map<GraphQLCompositeType, Map<string, Member[]>>();
  private listed?: Set<GraphQLNamedType>;

  constructor(
    readonly schema: GraphQLSchema,
    private readonly library: Library,
  ) {}

  /** The field that a bridge is written for. */
  fieldOf(bridge: Bridge): Field | undefined {
    const type = this.schema.getType(bridge.type);
    return isObjectType(type) || isInterfaceType(type) ? type.getFields()[bridge.field] : undefined;
  }

  /** The fields that a bridge resolves: on an interface, that of each type that implements it. */
  resolvedBy(bridge: Bridge): Member[] {
    const type = this.schema.getType(bridge.type);
    const members = isCompositeType(type) ? this.membersOf(type).get(bridge.field) : undefined;
    return members?.filter((member) => isObjectType(member.owner) && this.bridgeOf(member) === bridge) ?? [];
  }

  bridgeOf({ owner, field }: Member): Bridge | undefined {
    const types = isUnionType(owner) ? [] : [owner, ...owner.getInterfaces()];
    return types
      .filter((type) => field.name in type.getFields())
      .map(({ name }) => this.library.bridges.get(`${name}.${field.name}`))
      .find(Boolean);
  }

  /** Whether a bridge or a hand-written resolver gives the field its value, rather than its parent's key. */
  resolvesItself(member: Member): boolean {
    return isHandWritten(member.field.resolve) || this.bridgeOf(member) !== undefined;
  }

  objectTypesOf(type: GraphQLCompositeType): readonly GraphQLObjectType[] {
    return isAbstractType(type) ? this.schema.getPossibleTypes(type) : [type];
  }

  /** By name, the fields of every object type that a value of `type` may have. */
  membersOf(type: GraphQLCompositeType): Map<string, Member[]> {
    return entryOf(this.membersByType, type, () => {
      const members = new Map<string, Member[]>();
      const objectTypes = this.objectTypesOf(type);
      for (const owner of objectTypes.length === 0 && isInterfaceType(type) ? [type] : objectTypes) {
        for (const field of Object.values(owner.getFields())) {
          entryOf(members, field.name, () => []).push({ owner, field });
        }
      }
      return members;
    });
  }

  /** Whether one response may hold many objects of the type, since it is in a list or beneath one. */
  isListed(type: GraphQLNamedType): boolean {
    return (this.listed ??= this.findListed()).has(type);
  }

  private findListed(): Set<GraphQLNamedType> {
    const { schema } = this;
    const roots: unknown[] = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
    const fieldsOf = (type: GraphQLNamedType): Field[] => (isObjectType(type) ? Object.values(type.getFields()) : []);
    const typesOf = (field: Field): readonly GraphQLNamedType[] => {
      const type = getNamedType(field.type);
      return isCompositeType(type) && !roots.includes(type) ? this.objectTypesOf(type) : [];
    };
    const lists = Object.values(schema.getTypeMap())
      .flatMap(fieldsOf)
      .filter((field) => isListType(getNullableType(field.type)));
    return reach(lists.flatMap(typesOf), (type) => fieldsOf(type).flatMap(typesOf));
  }
}

/** A scalar such as `JSON`, whose values the schema says nothing about. */
export function isCustomScalar(type: GraphQLType): boolean {
  return isScalarType(type) && !isSpecifiedScalarType(type);
}
