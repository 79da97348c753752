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
  type GraphQLAbstractType,
  type GraphQLCompositeType,
  type GraphQLField,
  type GraphQLInputField,
  type GraphQLInputObjectType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLSchema,
  type GraphQLType,
} from "graphql";
import { Renames } from "../../fields/renames.js";
import { isHandWritten } from "../../fields/resolvers.js";
import { TYPE_NAME, typeBridgeOf } from "../../fields/type-bridges.js";
import type { Bridge } from "../../language/ast.js";
import type { Library } from "../../plan/library.js";
import { entryOf } from "../../support/collections.js";
import { reach } from "./graph.js";

export type SchemaField = GraphQLField<unknown, unknown>;

/** A field, with the type that it is asked of. */
export interface Member {
  owner: GraphQLCompositeType;
  field: SchemaField;
}

/** What the rules ask of a schema, given the bridges that will be put on it. */
export class BridgedSchema {
  readonly renames: Renames;
  private readonly inputMembers = new Map<GraphQLInputObjectType, Map<string, GraphQLInputField>>();
  private readonly membersByType = new Map<GraphQLCompositeType, Map<string, Member[]>>();
  private listed?: Set<GraphQLNamedType>;

  constructor(
    readonly schema: GraphQLSchema,
    private readonly library: Library,
  ) {
    this.renames = new Renames(schema, library.renames);
  }

  /** The union or interface of a bridge such as `Pet.__typename`. */
  typeDecidedBy(bridge: Bridge): GraphQLAbstractType | undefined {
    const type = this.schema.getType(bridge.type);
    return bridge.field === TYPE_NAME && isAbstractType(type) ? type : undefined;
  }

  typeBridgeOf(type: GraphQLNamedType): Bridge | undefined {
    const { bridges } = this.library;
    return bridges.get(typeBridgeOf(type, bridges) ?? "");
  }

  /** The types that a bridge's `parent` may have. */
  sourcesOf(bridge: Bridge): readonly GraphQLObjectType[] {
    const decided = this.typeDecidedBy(bridge);
    return decided
      ? this.objectTypesOf(decided)
      : this.resolvedBy(bridge)
          .map(({ owner }) => owner)
          .filter(isObjectType);
  }

  /** The fields that read a key of an object: those of that name, or else those that are renamed to it. */
  readersOf(type: GraphQLCompositeType, key: string): Member[] | undefined {
    const members = this.membersOf(type);
    if (members.has(key) || this.renames.isEmpty) return members.get(key);
    const renamed = [...members.values()].flat().filter((member) => this.keyOf(member) === key);
    return renamed.length > 0 ? renamed : undefined;
  }

  keyOf({ owner, field }: Member): string {
    return this.renames.keyOf(owner.name, field.name);
  }

  /** The members of an input type, under the names that wires see. */
  inputMembersOf(type: GraphQLInputObjectType): Map<string, GraphQLInputField> {
    const fields = Object.values(type.getFields());
    return entryOf(
      this.inputMembers,
      type,
      () => new Map(fields.map((field) => [this.renames.keyOf(type.name, field.name), field])),
    );
  }

  /** The field that a bridge is written for. */
  fieldOf(bridge: Bridge): SchemaField | undefined {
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
    const fieldsOf = (type: GraphQLNamedType): SchemaField[] =>
      isObjectType(type) ? Object.values(type.getFields()) : [];
    const typesOf = (field: SchemaField): readonly GraphQLNamedType[] => {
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
