import { isAbstractType, isInterfaceType, type GraphQLNamedType } from "graphql";

export const TYPE_NAME = "__typename";

/**
 * The name of the bridge that decides which object type a value of a union or an interface has, such as
 * `Pet.__typename`. An interface that has none takes that of an interface which it implements.
 */
export function typeBridgeOf(
  type: GraphQLNamedType | null | undefined,
  bridges: { has(operation: string): boolean },
): string | undefined {
  if (!isAbstractType(type)) return undefined;
  const owners = isInterfaceType(type) ? [type, ...type.getInterfaces()] : [type];
  return owners.map(({ name }) => `${name}.${TYPE_NAME}`).find((operation) => bridges.has(operation));
}
