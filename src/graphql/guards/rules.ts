/** Checks the options for guards, and finds the guards that apply to each field. */
import type { GraphQLObjectType, GraphQLSchema } from "graphql";
import { allowPublic, guardsOf, rootTypesOf, type Guard, type GuardOptions, type Policy } from "../../fields/guards.js";
import type { Logger } from "../../runtime/calls/tool.js";
import type { StandardSchema } from "../../support/standard-schema.js";
import type { FieldFacts } from "../schema/fields.js";
import type { BridgeOptions } from "../options.js";
import { checkCoordinate, checkKeys, checkTable, kindOf } from "./option-checks.js";
import { checkPolicy } from "./policies.js";

/** All that the options of one transform say of one field, from the most general to its own. */
export interface Rules {
  coordinate: string;
  inputs: StandardSchema[];
  policies: Policy[];
  outputs: StandardSchema[];
  logger: Logger | false | undefined;
}

/** Whether the field may be refused, and so must not be fetched before it is asked for. */
export function mayBeRefused({ rules, isParentEager }: FieldFacts): boolean {
  return !isParentEager && rules.some(({ inputs, policies }) => inputs.length + policies.length > 0);
}

/**
 * With the `executeBridge` option, a parent holds only the keys that were requested. Those that a policy reads must be
 * among them, or `parent.isPrivate` would be `undefined` and the policy would admit.
 */
export function needsParentKeys({ rules, isParentEager }: FieldFacts): boolean {
  return isParentEager && rules.some(({ policies }) => policies.length > 0);
}

/** An `output` schema checks all of the field's value, whatever the query selects of it. */
export function readsWholeValue({ rules }: FieldFacts): boolean {
  return rules.some(({ outputs }) => outputs.length > 0);
}

export function checkGuardOptions(schema: GraphQLSchema, options: GuardOptions): void {
  const { guards = {}, policy, strictAccess } = options;
  if (policy !== undefined) checkPolicy(policy, 'The option "policy"');
  checkTable(guards, 'The option "guards"');
  for (const [coordinate, guard] of Object.entries(guards)) {
    checkCoordinate(schema, coordinate, "guards", ["*"]);
    checkGuard(guard, coordinate);
  }
  if (strictAccess) checkCoverage(schema, options);
}

/** `undefined` if no guard applies to the field. */
export function rulesOf(
  schema: GraphQLSchema,
  type: GraphQLObjectType,
  name: string,
  options: BridgeOptions,
): Rules | undefined {
  const guards = guardsOf(schema, type, name, options);
  const inputs = guards.flatMap(({ input }) => input ?? []);
  const policies = guards.flatMap(({ policy }) => (policy && policy !== allowPublic ? policy : []));
  const outputs = guards.flatMap(({ output }) => output ?? []);
  if (inputs.length + policies.length + outputs.length === 0) return undefined;
  return { coordinate: `${type.name}.${name}`, inputs, policies, outputs, logger: options.logger };
}

/** A key that holds `undefined` is refused too: it is what a misspelt `policies.admin` gives. */
function checkGuard(guard: Guard, coordinate: string): void {
  checkKeys(guard, ["policy", "input", "output"], `The guard of "${coordinate}"`);
  if ("policy" in guard) checkPolicy(guard.policy, `The policy of "${coordinate}"`);
  for (const side of ["input", "output"] as const) {
    const schema = guard[side] as Partial<StandardSchema> | null | undefined;
    if (!(side in guard) || typeof schema?.["~standard"]?.validate === "function") continue;
    throw new TypeError(
      `The ${side} of "${coordinate}" must be a Standard Schema, as Zod and Valibot make, but is ${kindOf(schema)}.`,
    );
  }
}

function checkCoverage(schema: GraphQLSchema, options: GuardOptions): void {
  const open = rootTypesOf(schema).flatMap((type) =>
    Object.keys(type.getFields())
      .filter((name) => !guardsOf(schema, type, name, options).some(({ policy }) => policy))
      .map((name) => `${type.name}.${name}`),
  );
  if (open.length === 0) return;
  throw new Error(
    `With "strictAccess" every root field needs a policy, and these have none: ${open.join(", ")}. ` +
      "Give allowPublic to those that anyone may use.",
  );
}
