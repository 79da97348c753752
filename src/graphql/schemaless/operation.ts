/** From text to an operation that is fit to run. */
import * as graphql from "graphql";
import { GraphQLError, Kind, OperationTypeNode, print, specifiedScalarTypes, valueFromASTUntyped } from "graphql";
import type { DocumentNode, OperationDefinitionNode, ArgumentNode, ObjectFieldNode, TypeNode } from "graphql";
import type { ValueNode, VariableDefinitionNode, GraphQLErrorOptions } from "graphql";
import { messageOf } from "../../runtime/errors.js";
import { didYouMean } from "../../support/did-you-mean.js";
import { fragmentsOf, type QueryScope, type Variables } from "../operation/collect-fields.js";

export interface QueryText {
  /** A GraphQL document: queries, mutations and fragments. */
  query: string;
  variables?: Readonly<Record<string, unknown>> | null;
  /** Needed if `query` holds several operations. */
  operationName?: string | null;
}

export interface ParsedOperation extends QueryScope {
  definition: OperationDefinitionNode;
}

/** The operation, or the reasons to refuse it. */
export function readOperation({ query, variables, operationName }: QueryText): ParsedOperation | GraphQLError[] {
  const document = parseQuery(query);
  if (Array.isArray(document)) return document;
  const definition = chooseOperation(document, operationName ?? undefined);
  if (definition instanceof GraphQLError) return [definition];
  const values = coerceVariables(definition.variableDefinitions ?? [], variables ?? {});
  if (Array.isArray(values)) return values;
  return { definition, variables: values, fragments: fragmentsOf(document) };
}

const TOO_DEEP = "The query is nested too deeply. The limit is the size of the call stack, at 1,000 levels or more.";

function parseQuery(query: unknown): DocumentNode | GraphQLError[] {
  if (typeof query !== "string") {
    return [queryError("GRAPHQL_PARSE_FAILED", `Expected "query" to be GraphQL text, but got ${typeof query}.`)];
  }
  try {
    const document = graphql.parse(query);
    const faults = validate(document);
    if (faults.length === 0) return document;
    return faults.map(({ message, nodes }) => queryError("GRAPHQL_VALIDATION_FAILED", message, { nodes }));
  } catch (thrown) {
    const { source, positions } = thrown as Partial<GraphQLError>;
    const message = thrown instanceof RangeError ? TOO_DEEP : messageOf(thrown);
    return [queryError("GRAPHQL_PARSE_FAILED", message, { source, positions })];
  }
}

let blankSchema: graphql.GraphQLSchema | undefined;

/** Applies those of GraphQL's rules that need no types but the standard directives'. */
function validate(document: DocumentNode): readonly GraphQLError[] {
  blankSchema ??= new graphql.GraphQLSchema({ assumeValid: true });
  return graphql.validate(blankSchema, document, [
    graphql.ExecutableDefinitionsRule,
    graphql.UniqueOperationNamesRule,
    graphql.LoneAnonymousOperationRule,
    graphql.UniqueFragmentNamesRule,
    graphql.KnownFragmentNamesRule,
    graphql.NoFragmentCyclesRule,
    graphql.UniqueVariableNamesRule,
    graphql.NoUndefinedVariablesRule,
    graphql.UniqueArgumentNamesRule,
    graphql.UniqueInputFieldNamesRule,
    graphql.KnownDirectivesRule,
    graphql.ProvidedRequiredArgumentsRule,
    graphql.ValuesOfCorrectTypeRule,
  ]);
}

function chooseOperation(document: DocumentNode, name: string | undefined): OperationDefinitionNode | GraphQLError {
  const chosen = graphql.getOperationAST(document, name);
  if (!chosen) return queryError("OPERATION_RESOLUTION_FAILURE", whyNoOperation(document, name));
  if (chosen.operation !== OperationTypeNode.SUBSCRIPTION) return chosen;
  const message = "A subscription needs a source of events, and so a schema: use bridgeTransform.";
  return queryError("OPERATION_RESOLUTION_FAILURE", message, { nodes: chosen });
}

function whyNoOperation({ definitions }: DocumentNode, name: string | undefined): string {
  const names = definitions.flatMap((node) => (node.kind === Kind.OPERATION_DEFINITION && node.name?.value) || []);
  if (name !== undefined) return `Unknown operation named "${name}". ${didYouMean(name, names)}`.trim();
  if (names.length === 0) return "The query holds no operation.";
  return `The query holds several operations, so "operationName" must choose one of ${names.join(", ")}.`;
}

/** The values of the declared variables, or what is wrong with them. One that has no value is left out. */
function coerceVariables(definitions: readonly VariableDefinitionNode[], given: Variables): Variables | GraphQLError[] {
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
  // With no schema, only the standard scalars are known.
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

/** Faults of the query itself. Those that a server can have too are named as Apollo Server names them. */
export type QueryErrorCode =
  | "GRAPHQL_PARSE_FAILED"
  | "GRAPHQL_VALIDATION_FAILED"
  | "OPERATION_RESOLUTION_FAILURE"
  | "BAD_USER_INPUT"
  | "BRIDGE_NOT_FOUND";

export function queryError(code: QueryErrorCode, message: string, place: GraphQLErrorOptions = {}): GraphQLError {
  return new GraphQLError(message, { ...place, extensions: { code } });
}
