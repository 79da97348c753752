import { assertObjectType, execute, GraphQLSchema, isInterfaceType, isObjectType, parse } from "graphql";
import type { GraphQLError, GraphQLField } from "graphql";
import { Renames } from "../../fields/renames.js";
import { TYPE_NAME } from "../../fields/type-bridges.js";
import type { BridgeOptions } from "../../graphql/options.js";
import { bridgeTransform } from "../../graphql/transform.js";
import { nameOf } from "../../language/document.js";
import { catalogueOf } from "../../plan/catalogue.js";
import { didYouMean } from "../../support/did-you-mean.js";
import { fail, memberOf } from "../compare.js";
import type { Trial } from "../trial.js";
import { INFERRED_ROOT, inferSchema } from "./infer.js";
import { Query } from "./query.js";
import { Samples } from "./samples.js";
import { asSent } from "./variables.js";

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
  renames: Renames;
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
  // A type bridge answers no field, so it runs as the field of an inferred schema.
  const isOfField = !trial.options.operation.endsWith(`.${TYPE_NAME}`);
  const { schema, transformed, field, variables, renames } =
    given && isOfField ? targetIn(given, trial, options) : inferredTarget(samples, trial, options);

  const query = new Query(schema, catalogueOf(document).library.bridges, renames);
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

  // The root changes only after the transform, since `rename *` leaves out the types that are roots.
  const bridged = bridgeTransform(given, document, options);
  const query = assertObjectType(bridged.getType(owner.name));
  const transformed = new GraphQLSchema({ ...bridged.toConfig(), query, mutation: null, subscription: null });
  const renames = new Renames(given, catalogueOf(document).library.renames);
  const sent = field.args.map(({ name, type }): [string, unknown] => [
    name,
    asSent(memberOf(input, name), type, renames),
  ]);
  return { schema: given, transformed, field, variables: Object.fromEntries(sent), renames };
}

function inferredTarget(samples: Samples, trial: Trial, options: BridgeOptions): Target {
  const { document, operation, input } = trial.options;
  const instructions = document.instructions.map((block) => {
    // Without the user's schema a rename has no effect. It keeps its position, by which errors find their file.
    if (block.kind === "rename") return { ...block, types: [], pairs: [] };
    return block.kind === "bridge" && nameOf(block) === operation ? { ...block, ...INFERRED_ROOT } : block;
  });
  const { schema, requires } = inferSchema(samples);
  const transformed = bridgeTransform(schema, { ...document, instructions }, { ...options, requires });

  // The input goes in as it is, since its keys need not be names that arguments can have.
  const bridged = rootFieldOf(transformed);
  const resolve = bridged.resolve!;
  bridged.resolve = (source, _, context, info) => resolve(source, input, context, info);
  return { schema, transformed, field: rootFieldOf(schema), variables: {}, renames: new Renames(schema, []) };
}

function rootFieldOf(inferred: GraphQLSchema): Target["field"] {
  return inferred.getQueryType()!.getFields()[INFERRED_ROOT.field]!;
}

function inParentheses(items: readonly string[]): string {
  return items.length === 0 ? "" : `(${items.join(", ")})`;
}
