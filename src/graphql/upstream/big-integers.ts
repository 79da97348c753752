/** A scalar named `BigInt` that the schema gives no functions keeps its digits on the way to wires and back. */
import { GraphQLScalarType, isScalarType, Kind, valueFromASTUntyped, type ValueNode } from "graphql";

const BLANK = new GraphQLScalarType({ name: "Blank" });

/** The usual parser would round a long literal. A short one stays the number that hand-written resolvers expect. */
function parseLiteral(node: ValueNode, variables?: Parameters<typeof valueFromASTUntyped>[1]): unknown {
  const isLong = node.kind === Kind.INT && !Number.isSafeInteger(Number(node.value));
  return isLong ? node.value : valueFromASTUntyped(node, variables);
}

export function isBareBigInt(type: unknown): boolean {
  if (!isScalarType(type) || type.name !== "BigInt") return false;
  if (type.parseLiteral === parseLiteral) return true;
  // Each scalar gets a closure of its own for `parseLiteral`, so only the text tells that it is the default one.
  const hasNoParser = type.parseValue === BLANK.parseValue && String(type.parseLiteral) === String(BLANK.parseLiteral);
  return hasNoParser && type.serialize === BLANK.serialize;
}

export function keepingDigits(scalar: GraphQLScalarType): GraphQLScalarType {
  return new GraphQLScalarType({ ...scalar.toConfig(), parseLiteral });
}

/** `undefined` for what is not a whole number, and for a number so large that it may have been rounded. */
export function toBigInt(value: unknown): bigint | undefined {
  if (typeof value === "bigint") return value;
  const isWhole = typeof value === "string" ? /^-?\d+$/.test(value) : Number.isSafeInteger(value);
  return isWhole ? BigInt(value as string | number) : undefined;
}
