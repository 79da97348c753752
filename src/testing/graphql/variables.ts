import { getNullableType, isEnumType, isInputObjectType, isListType, type GraphQLInputType } from "graphql";
import type { Renames } from "../../fields/renames.js";
import { isRecord } from "../../support/keys.js";

/** A scenario's input is what wires see on every engine. This is what a client would send for them to see it. */
export function asSent(value: unknown, wrapped: GraphQLInputType, renames: Renames): unknown {
  const type = getNullableType(wrapped);
  if (isListType(type)) {
    const send = (item: unknown): unknown => asSent(item, type.ofType, renames);
    return Array.isArray(value) ? value.map(send) : send(value);
  }
  if (isEnumType(type)) {
    const values = renames.enumOf(type.name)?.fromUpstream;
    return values?.has(value) ? type.serialize(values.get(value)) : value;
  }
  if (!isInputObjectType(type) || !isRecord(value)) return value;
  const fields = Object.values(type.getFields());
  const members = Object.entries(value).map(([key, member]) => {
    const field = fields.find(({ name }) => renames.keyOf(type.name, name) === key);
    return field ? [field.name, asSent(member, field.type, renames)] : [key, member];
  });
  return Object.fromEntries(members);
}
