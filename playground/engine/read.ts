/** Reads the texts other than the wiring, and gathers what is wrong with each. */
import { buildASTSchema, GraphQLError, parse, validate, validateSchema } from "graphql";
import type { DocumentNode, GraphQLSchema } from "graphql";
// `buildASTSchema` runs the same rules, but keeps only their messages and not their places.
import { validateSDL } from "graphql/validation/validate.js";
import { isRecord } from "../../src/support/keys.js";
import { messageOf, TITLES, type Problem, type Texts } from "../texts.js";
import { readMocks, type Route } from "./mocks.js";

export interface Inputs {
  schema?: GraphQLSchema;
  query?: DocumentNode;
  variables: Record<string, unknown>;
  context: Record<string, unknown>;
  routes: Route[];
  problems: Problem[];
}

export function readInputs(texts: Texts): Inputs {
  const problems: Problem[] = [];
  const schema = readSchema(texts.schema, problems);
  return {
    schema,
    routes: readMocks(texts.mocks, problems),
    query: readQuery(texts.query, schema, problems),
    variables: readObject(texts, "variables", problems),
    context: readObject(texts, "context", problems),
    problems,
  };
}

export function readSchema(text: string, problems: Problem[]): GraphQLSchema | undefined {
  let errors: readonly unknown[];
  try {
    const document = parse(text);
    errors = validateSDL(document);
    if (errors.length === 0) {
      const schema = buildASTSchema(document, { assumeValidSDL: true });
      errors = validateSchema(schema);
      if (errors.length === 0) return schema;
    }
  } catch (error) {
    errors = [error];
  }
  problems.push(...errors.map((error) => problemOf("schema", error)));
  return undefined;
}

function readQuery(text: string, schema: GraphQLSchema | undefined, problems: Problem[]): DocumentNode | undefined {
  try {
    const document = parse(text);
    if (schema) problems.push(...validate(schema, document).map((error) => problemOf("query", error)));
    return document;
  } catch (error) {
    problems.push(problemOf("query", error));
    return undefined;
  }
}

function problemOf(text: "schema" | "query", error: unknown): Problem {
  const { positions, nodes } = error instanceof GraphQLError ? error : {};
  const from = positions?.[0] ?? 0;
  return { text, severity: "error", message: messageOf(error), from, to: nodes?.[0]?.loc?.startToken.end ?? from };
}

function readObject(texts: Texts, text: "variables" | "context", problems: Problem[]): Record<string, unknown> {
  let message = `${TITLES[text]} must be a JSON object.`;
  try {
    const value: unknown = JSON.parse(texts[text].trim() === "" ? "{}" : texts[text]);
    if (isRecord(value)) return value;
  } catch (error) {
    message = messageOf(error);
  }
  const from = Number(/at position (\d+)/.exec(message)?.[1] ?? 0);
  problems.push({ text, severity: "error", message, from, to: from });
  return {};
}
