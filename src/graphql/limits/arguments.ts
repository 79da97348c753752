/** Arguments are read as they were sent. To coerce them would run the owner's scalars, and then again to execute. */
import { valueFromASTUntyped } from "graphql";
import type { FieldNode, GraphQLArgument, OperationDefinitionNode, ValueNode } from "graphql";
import type { Variables } from "../operation/collect-fields.js";

const SIZE_ARGUMENTS = ["first", "last", "limit"];

/** Longer text is taken as huge, unread: one long variable could be used by every field of a query. */
const LONGEST_SIZE = 32;

/** The variables that were sent, and the defaults of the others. */
export function variablesOf(operation: OperationDefinitionNode, sent: Variables | null | undefined): Variables {
  const variables = Object.create(null) as Record<string, unknown>;
  for (const { variable, defaultValue } of operation.variableDefinitions ?? []) {
    const name = variable.name.value;
    const isSent = sent && Object.hasOwn(sent, name) && sent[name] !== undefined;
    variables[name] = isSent ? sent[name] : defaultValue && valueFromASTUntyped(defaultValue);
  }
  return variables;
}

/**
 * The most elements that the field's size arguments ask for. Upstreams often take 0 or a negative size to mean
 * "the usual page", "all" or "from the end", so such a size counts as no less than `usual`.
 */
export function sizeOf(
  node: FieldNode,
  declared: readonly GraphQLArgument[],
  variables: Variables,
  usual: number,
): number | undefined {
  const sizes = declared.flatMap((argument) => {
    if (!SIZE_ARGUMENTS.includes(argument.name)) return [];
    const written = node.arguments?.find(({ name }) => name.value === argument.name);
    const given = written && valueFromASTUntyped(written.value, variables);
    const value = given === undefined ? defaultOf(argument) : given;
    if (!["number", "string", "bigint"].includes(typeof value)) return [];
    const size = typeof value === "string" && value.length > LONGEST_SIZE ? Infinity : Number(value);
    return size > 0 ? Math.ceil(size) : Math.max(usual, Math.ceil(-size) || 0);
  });
  return sizes.length > 0 ? Math.max(...sizes) : undefined;
}

function defaultOf(argument: GraphQLArgument): unknown {
  // graphql 17 keeps a default as it was written.
  const written = (argument as { default?: { value?: unknown; literal?: ValueNode } }).default;
  return written?.literal ? valueFromASTUntyped(written.literal) : (written?.value ?? argument.defaultValue);
}
