import { execute, GraphQLSchema, isInterfaceType, isObjectType, parse } from "graphql";
import type { GraphQLError, GraphQLField } from "graphql";
import type { BridgeOptions } from "../../graphql/options.js";
import { bridgeTransform } from "../../graphql/transform.js";
import { nameOf } from "../../language/document.js";
import { catalogueOf } from "../../plan/catalogue.js";
import { didYouMean } from "../../support/did-you-mean.js";
import { fail } from "../compare.js";
import type { Trial } from "../trial.js";
import { INFERRED_ROOT, inferSchema } from "./infer.js";
import { Query } from "./query.js";
import { Samples } from "./samples.js";

export interface Response {
  /** The value of the bridged field. */
  data: unknown;
  errors: readonly GraphQLError[] | undefined;
  /** `data` in the terms of a standalone run. */
  restore(): unknown;
}

/** The bridged field, as a field of the query type: a bridge on any type can then be given its `parent`. */
interface Target {
  schema: GraphQLSchema;
  transformed: GraphQLSchema;
  field: GraphQLField<unknown, unknown>;
  variables: Record<string, unknown>;
}

/** Runs a scenario through `bridgeTransform`. */
export async function executeGraphql(trial: Trial, given: GraphQLSchema | undefined): Promise<Response> {
  const { document, context, parent, requestedFields } = trial.options;
  const standalone = await trial.partialData();
  const samples = Samples.of(standalone, trial.scenario.assertGraphql, requestedFields);
  // The scenario's time starts with the query, not while its schema is built.
  let signal: AbortSignal | undefined;
  const { tools, toolTimeoutMs } = trial.options;
  const options: BridgeOptions = { tools, toolTimeoutMs, check: "off", logger: {}, signalMapper: () => signal };
  const { schema, transformed, field, variables } = given
    ? targetIn(given, trial, options)
    : inferredTarget(samples, trial, options);

  const query = new Query(schema, catalogueOf(document).library.bridges);
  const used = field.args.filter(({ name }) => variables[name] !== undefined);
  const declared = inParentheses(used.map(({ name, type }) => `$${name}: ${String(type)}`));
  const passed = inParentheses(used.map(({ name }) => `${name}: $${name}`));
  // Not validated: the members of a union may have fields of one name and different types.
  const result = await trial.withinTimeout((timeout) => {
    signal = timeout;
    return execute({
      schema: transformed,
      document: parse(`query ${declared} { ${field.name} ${passed} ${query.selectionOf(field.type, samples)} }`),
      rootValue: parent,
      contextValue: context,
      variableValues: variables,
    });
  });
  const data = query.read(result.data?.[field.name] ?? null, field.type);
  return { data, errors: result.errors, restore: () => query.restore(data, field.type, standalone) };
}

function targetIn(given: GraphQLSchema, trial: Trial, options: BridgeOptions): Target {
  const { document, operation, input } = trial.options;
  const [typeName = "", fieldName = ""] = operation.split(".");
  const named = given.getType(typeName);
  const owner = isInterfaceType(named) ? given.getPossibleTypes(named)[0] : named;
  const field = isObjectType(owner) ? owner.getFields()[fieldName] : undefined;
  if (!isObjectType(owner) || !field) fail(`The schema has no field ${operation}.`);

  const names = field.args.map(({ name }) => name);
  const stray = Object.keys(input).find((key) => !names.includes(key));
  if (stray !== undefined)
    fail(`${operation} has no argument "${stray}" in the schema. ${didYouMean(stray, names)}`.trim());

  const schema = new GraphQLSchema({ ...given.toConfig(), query: owner, mutation: null, subscription: null });
  return { schema, transformed: bridgeTransform(schema, document, options), field, variables: { ...input } };
}

function inferredTarget(samples: Samples, trial: Trial, options: BridgeOptions): Target {
  const { document, operation, input } = trial.options;
  const instructions = document.instructions.map((block) =>
    block.kind === "bridge" && nameOf(block) === operation ? { ...block, ...INFERRED_ROOT } : block,
  );
  const { schema, requires } = inferSchema(samples);
  const transformed = bridgeTransform(schema, { ...document, instructions }, { ...options, requires });

  // The input goes in as it is, since its keys need not be names that arguments can have.
  const bridged = rootFieldOf(transformed);
  const resolve = bridged.resolve!;
  bridged.resolve = (source, _, context, info) => resolve(source, input, context, info);
  return { schema, transformed, field: rootFieldOf(schema), variables: {} };
}

function rootFieldOf(inferred: GraphQLSchema): Target["field"] {
  return inferred.getQueryType()!.getFields()[INFERRED_ROOT.field]!;
}

function inParentheses(items: readonly string[]): string {
  return items.length === 0 ? "" : `(${items.join(", ")})`;
}
