/** Whether GraphQL can make a value of a field's type from what the document says that a reply holds. */
import { isEnumType, isLeafType, isListType, type GraphQLEnumType, type GraphQLNullableType } from "graphql";
import type { ScalarShape, Shape } from "../../openapi/model.js";
import { isCustomScalar, type BridgedSchema } from "../facts/schema.js";

/** `some`: only certain values do, and the document promises no such thing. */
export type ReplyFit = "all" | "some" | "none";

const NUMERIC_FORMAT = /int|long|decimal|double|float|number|numeric/i;

export function fitOf(shape: Shape, type: GraphQLNullableType, schema: BridgedSchema): ReplyFit {
  if (shape.kind === "any" || isCustomScalar(type)) return "all";
  if (isListType(type)) return shape.kind === "list" ? "all" : "none";
  if (!isLeafType(type)) return shape.kind === "object" ? "all" : "none";
  if (shape.kind !== "scalar") return "none";
  if (isEnumType(type)) {
    const count = valuesOutside(shape, type, schema).length;
    return count === 0 ? "all" : count < shape.values!.length ? "some" : "none";
  }
  if (type.name === "Boolean") return shape.type === "string" ? "none" : "all";
  if (type.name === "ID") return shape.type === "boolean" ? "none" : "all";
  if (type.name === "String") return "all";
  // Many documents call a count a `number`, so only a format shows that it has fractions.
  if (shape.type === "number")
    return type.name === "Int" && /^(?:float|double)$/.test(shape.format ?? "") ? "some" : "all";
  if (shape.type !== "string" || NUMERIC_FORMAT.test(shape.format ?? "")) return "all";
  // GraphQL takes the text "7" for a number.
  if (shape.values) return shape.values.some((value) => !Number.isNaN(Number(value))) ? "all" : "none";
  return "some";
}

/** The listed values that the enum has no name for. */
export function valuesOutside({ values = [] }: ScalarShape, type: GraphQLEnumType, schema: BridgedSchema): unknown[] {
  const known = new Set(
    schema.renames.enumOf(type.name)?.fromUpstream.keys() ?? type.getValues().map(({ value }): unknown => value),
  );
  return values.filter((value) => !known.has(value));
}
