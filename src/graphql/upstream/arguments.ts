/** Turns a bridged field's arguments into what its wires see. What the types decide is worked out once. */
import { getNamedType, getNullableType, GraphQLError, isInputObjectType, isListType } from "graphql";
import type { GraphQLArgument, GraphQLInputType, GraphQLNamedType } from "graphql";
import type { Renames } from "../../fields/renames.js";
import { entryOf } from "../../support/collections.js";
import { isRecord } from "../../support/keys.js";
import { isBareBigInt, toBigInt } from "./big-integers.js";

export type Convert = (value: unknown) => unknown;

interface Member {
  key: string;
  convert: Convert | undefined;
}

export class ArgumentConverters {
  private readonly byType = new Map<GraphQLNamedType, Convert | undefined>();

  constructor(private readonly renames: Renames) {}

  /** `undefined` if wires see the arguments as they are. */
  of(args: readonly GraphQLArgument[]): Convert | undefined {
    const members = new Map(args.map(({ name, type }) => [name, { key: name, convert: this.ofType(type) }]));
    return [...members.values()].some(({ convert }) => convert) ? (value) => converted(value, members) : undefined;
  }

  private ofType(wrapped: GraphQLInputType): Convert | undefined {
    const type = getNullableType(wrapped);
    if (!isListType(type)) return entryOf(this.byType, type, () => this.ofNamedType(type));
    const convert = this.ofType(type.ofType);
    if (!convert) return undefined;
    return (list) => (Array.isArray(list) ? list.map((item) => unlessNull(item, convert)) : convert(list));
  }

  private ofNamedType(type: GraphQLNamedType): Convert | undefined {
    if (isBareBigInt(type)) return bigIntArgument;
    const mapping = this.renames.enumOf(type.name);
    if (mapping) return (value) => mapping.toUpstream.get(value) ?? value;
    if (!isInputObjectType(type) || !this.holdsChange(type)) return undefined;
    // The members are looked at on first use, since a type may hold itself.
    let members: Map<string, Member> | undefined;
    return (value) => {
      members ??= new Map(
        Object.values(type.getFields()).map(({ name, type: inner }) => [
          name,
          { key: this.renames.keyOf(type.name, name), convert: this.ofType(inner) },
        ]),
      );
      return converted(value, members);
    };
  }

  /** Whether anything in a value of the type, at any depth, is seen differently by wires. */
  private holdsChange(root: GraphQLNamedType): boolean {
    const types = new Set([root]);
    for (const type of types) {
      if (isBareBigInt(type) || this.renames.enumOf(type.name)) return true;
      for (const field of isInputObjectType(type) ? Object.values(type.getFields()) : []) {
        if (this.renames.keyOf(type.name, field.name) !== field.name) return true;
        types.add(getNamedType(field.type));
      }
    }
    return false;
  }
}

/** A copy, since a variable or a default is shared with other fields. A key that a guard added stays as it is. */
function converted(value: unknown, members: ReadonlyMap<string, Member>): unknown {
  if (!isRecord(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, inner]) => {
      const member = members.get(name);
      return [member?.key ?? name, member?.convert ? unlessNull(inner, member.convert) : inner];
    }),
  );
}

function unlessNull(value: unknown, convert: Convert): unknown {
  return value === null || value === undefined ? value : convert(value);
}

function bigIntArgument(value: unknown): bigint {
  const whole = toBigInt(value);
  if (whole !== undefined) return whole;
  throw new GraphQLError("A BigInt must be a whole number. Send one beyond 2^53 as a string of digits.", {
    extensions: { code: "INPUT_VALIDATION_ERROR" },
  });
}
