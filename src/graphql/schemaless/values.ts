/** Arguments and variables. Of the types that a query names, only the standard scalars are known. */
import { Kind, print, specifiedScalarTypes, valueFromASTUntyped, type GraphQLError } from "graphql";
import type { ArgumentNode, ObjectFieldNode, TypeNode, ValueNode, VariableDefinitionNode } from "graphql";
import type { Variables } from "../operation/collect-fields.js";
import { messageOf } from "../../runtime/errors.js";
import { queryError } from "./errors.js";

/** The values of the declared variables, or what is wrong with them. One that has no value is left out. */
export function coerceVariables(
  definitions: readonly VariableDefinitionNode[],
  given: Variables,
): Variables | GraphQLError[] {
  const values = Object.create(null) as Record<string, unknown>;
  const errors: GraphQLError[] = [];
  for (const definition of definitions) {
    const { variable, type, defaultValue } = definition;
    const name = variable.name.value;
    let value = Object.hasOwn(given, name) ? given[name] : undefined;
    if (value === undefined && defaultValue) value = valueOf(defaultValue, {});
    try {
      if (value !== undefined || type.kind === Kind.NON_NULL_TYPE) values[name] = coerce(value, type);
    } catch (thrown) {
      const message =
        value === undefined
          ? `Variable "$${name}" of required type "${print(type)}" was not provided.`
          : `Variable "$${name}" got an invalid value: ${messageOf(thrown)}`;
      errors.push(queryError("BAD_USER_INPUT", message, { nodes: definition }));
    }
  }
  return errors.length > 0 ? errors : values;
}

function coerce(value: unknown, type: TypeNode): unknown {
  const isNull = value === null || value === undefined;
  if (type.kind === Kind.NON_NULL_TYPE) {
    if (isNull) throw new TypeError(`"${print(type)}" cannot be null.`);
    return coerce(value, type.type);
  }
  if (isNull) return null;
  if (type.kind === Kind.LIST_TYPE) {
    return (Array.isArray(value) ? value : [value]).map((item) => coerce(item, type.type));
  }
  const scalar = specifiedScalarTypes.find(({ name }) => name === type.name.value);
  return scalar ? scalar.parseValue(value) : value;
}

/** A field's arguments, or an input object, as a plain object. */
export function objectOf(members: readonly (ArgumentNode | ObjectFieldNode)[], variables: Variables): Variables {
  const entries = members.map(({ name, value }) => [name.value, valueOf(value, variables)] as const);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

function valueOf(node: ValueNode, variables: Variables): unknown {
  if (node.kind === Kind.OBJECT) return objectOf(node.fields, variables);
  if (node.kind === Kind.LIST) return node.values.map((item) => valueOf(item, variables) ?? null);
  return valueFromASTUntyped(node, variables);
}
