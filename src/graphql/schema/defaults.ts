import { isInputObjectType, isInterfaceType, isObjectType, type GraphQLSchema } from "graphql";

interface Defaulted {
  name: string;
  defaultValue?: unknown;
}

/**
 * Gives the arguments and input fields of `copy` the very defaults that they have in `original`. `mapSchema` sends each
 * default through its scalar's `serialize` and then `parseValue`, which need not be inverses: a scalar that reads
 * dollars as cents, and writes cents, would turn 500 into 50000. It leaves those of directives alone.
 */
export function restoreDefaults(copy: GraphQLSchema, original: GraphQLSchema): GraphQLSchema {
  for (const type of Object.values(original.getTypeMap())) {
    const copied = copy.getType(type.name);
    if (isInputObjectType(type) && isInputObjectType(copied)) {
      restore(Object.values(copied.getFields()), Object.values(type.getFields()));
    } else if ((isObjectType(type) && isObjectType(copied)) || (isInterfaceType(type) && isInterfaceType(copied))) {
      for (const { name, args } of Object.values(type.getFields())) restore(copied.getFields()[name]!.args, args);
    }
  }
  return copy;
}

function restore(copies: readonly Defaulted[], originals: readonly Defaulted[]): void {
  for (const { name, defaultValue } of originals) {
    if (defaultValue !== undefined) copies.find((copy) => copy.name === name)!.defaultValue = defaultValue;
  }
}
