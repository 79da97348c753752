/** A misspelt name in a guard or a limit would leave a field open, so it is an error. */
import { isInterfaceType, isIntrospectionType, isObjectType, type GraphQLSchema } from "graphql";
import type { GraphQLInterfaceType, GraphQLNamedType, GraphQLObjectType } from "graphql";
import { didYouMean } from "../../support/did-you-mean.js";
import { isRecord } from "../../support/keys.js";
import { isThenable } from "../../support/promises.js";

/** `subject` starts the message. A `Map` or a promise has no keys, and would pass for an object that sets nothing. */
export function checkTable(value: unknown, subject: string): asserts value is Record<string, unknown> {
  if (isRecord(value) && !(Symbol.iterator in value) && !isThenable(value)) return;
  throw new TypeError(`${subject} must be a plain object, not ${kindOf(value)}.`);
}

export function checkKeys(value: unknown, known: readonly string[], subject: string): void {
  checkTable(value, subject);
  const unknown = Object.keys(value).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  const hint = didYouMean(unknown, known) || `The keys are ${known.join(", ")}.`;
  throw new TypeError(`${subject} can't have the key "${unknown}". ${hint}`);
}

/** `coordinate` must be `Type.field`, or one of `wildcards`, of an object type or an interface. */
export function checkCoordinate(
  schema: GraphQLSchema,
  coordinate: string,
  option: string,
  wildcards: readonly string[] = [],
): void {
  const [typeName = "", ...rest] = coordinate.split(".");
  const [type, name] = [schema.getType(typeName), rest.join(".")];
  if (hasFields(type) && (Object.hasOwn(type.getFields(), name) || wildcards.includes(name))) return;
  const known = Object.values(schema.getTypeMap())
    .filter(hasFields)
    .flatMap((owner) => [...wildcards, ...Object.keys(owner.getFields())].map((field) => `${owner.name}.${field}`));
  const hint = didYouMean(coordinate, known);
  throw new Error(`The option "${option}" names "${coordinate}", which is not a field of the schema. ${hint}`.trim());
}

export function kindOf(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (Array.isArray(value)) return "an array";
  if (isThenable(value)) return "a promise";
  if (value instanceof Map) return "a Map";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}

function hasFields(type: GraphQLNamedType | null | undefined): type is GraphQLObjectType | GraphQLInterfaceType {
  return (isObjectType(type) || isInterfaceType(type)) && !isIntrospectionType(type);
}
