/** From text to an operation that is fit to run. */
import * as graphql from "graphql";
import { GraphQLError, Kind, OperationTypeNode, type DocumentNode, type OperationDefinitionNode } from "graphql";
import { fragmentsOf, type QueryScope } from "../operation/collect-fields.js";
import { messageOf } from "../../runtime/errors.js";
import { didYouMean } from "../../support/did-you-mean.js";
import { queryError } from "./errors.js";
import { coerceVariables } from "./values.js";

export interface QueryText {
  /** A GraphQL document: queries, mutations and fragments. */
  query: string;
  variables?: Readonly<Record<string, unknown>> | null;
  /** Needed if `query` holds several operations. */
  operationName?: string | null;
}

export interface Operation extends QueryScope {
  definition: OperationDefinitionNode;
}

/** The operation, or the reasons to refuse it. */
export function readOperation({ query, variables, operationName }: QueryText): Operation | GraphQLError[] {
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
