/** Puts a field's rules around its resolver. Clients learn that they were refused; only the log learns why. */
import { defaultFieldResolver, GraphQLError, type GraphQLFieldConfig, type GraphQLResolveInfo } from "graphql";
import { messageOf } from "../../runtime/errors.js";
import { Secrets } from "../../runtime/events/secrets.js";
import { log } from "../../runtime/events/log.js";
import { isThenable } from "../../support/promises.js";
import { plainIssues, type StandardResult } from "../../support/standard-schema.js";
import type { Resolver } from "../../fields/resolvers.js";
import type { Field } from "../schema/fields.js";
import { notePromise, wouldStrandPromise } from "../resolvers/stranded-promises.js";
import { plainValue, settledValue } from "./plain-value.js";
import type { Policy, PolicyInput } from "../../fields/guards.js";
import type { Rules } from "./rules.js";
import { after, attempt } from "./steps.js";
import { verdictOf } from "./verdict.js";

type Config = GraphQLFieldConfig<unknown, unknown>;
type Args = Parameters<Resolver>[1];

/** A resolver, and the rules around it from the inside out: one set for each transform that had any. */
interface Guarded {
  resolve: Resolver | undefined;
  rules: readonly Rules[];
}

const guardedResolvers = new WeakMap<Resolver, Guarded>();

/** Takes the guards of an earlier transform off, so that they go back on around a bridge that replaces the resolver. */
export function unguarded(resolve: Resolver | undefined): Guarded {
  return (resolve && guardedResolvers.get(resolve)) ?? { resolve, rules: [] };
}

/** `replacement` is the resolver that the transform made for the field, if it made one. */
export function guardedConfig(config: Config, field: Field, replacement: Resolver | undefined): Config {
  const { rules, ownRules } = field;
  if (!replacement && !ownRules) return config;
  const resolve = guardedResolver({ resolve: replacement ?? field.resolve, rules });
  if (!ownRules || !field.isSubscription) return { ...config, resolve };
  // What `subscribe` gives is a stream, so `output` is left to the resolver of each event.
  return { ...config, resolve, subscribe: checkingAccess(config.subscribe ?? defaultFieldResolver, ownRules) };
}

function guardedResolver(inner: Guarded): Resolver | undefined {
  if (inner.rules.length === 0) return inner.resolve;
  const around = (resolve: Resolver, rules: Rules): Resolver => validatingOutput(checkingAccess(resolve, rules), rules);
  const resolve = strandingNoPromise(inner.rules.reduce(around, inner.resolve ?? defaultFieldResolver));
  guardedResolvers.set(resolve, inner);
  return resolve;
}

/** One element of a list may be refused at once, while the verdict on an earlier one is still to come. */
function strandingNoPromise(resolve: Resolver): Resolver {
  return (parent, args, context, info) => {
    try {
      const result = resolve(parent, args, context, info);
      return isThenable(result) ? notePromise(Promise.resolve(result), info) : result;
    } catch (thrown) {
      if (thrown instanceof Error && wouldStrandPromise(info)) return Promise.reject(thrown);
      throw thrown;
    }
  };
}

/** Before the resolver, the `input` schemas check the arguments, and then the policies are asked. */
function checkingAccess(resolve: Resolver, rules: Rules): Resolver {
  const permitted = rules.policies.reduceRight((inner, policy) => askingPolicy(policy, inner, rules), resolve);
  if (rules.inputs.length === 0) return permitted;
  return (parent, given, context, info) =>
    after(validated(given, "input", rules), (args) => permitted(parent, args as Args, context, info));
}

function askingPolicy(policy: Policy, resolve: Resolver, { coordinate: field, logger }: Rules): Resolver {
  const deny = (level: "debug" | "warn" | "error", details: object, reason: string): never => {
    log(logger, level, { field, ...details }, `[bridge] access denied: ${reason}`);
    throw new GraphQLError("You are not allowed to use this field.", { extensions: { code: "AUTH_DENIED" } });
  };
  return (parent, args, context, info) => {
    const input: PolicyInput = { context, args, parent, info };
    const proceed = (verdict: unknown): unknown => {
      if (verdict === true) return resolve(parent, args, context, info);
      if (verdict === false) return deny("debug", {}, "the policy refused");
      return deny("warn", { type: typeof verdict }, "the policy gave neither true nor false");
    };
    const denyThrown = (thrown: unknown): never =>
      deny("error", { err: loggedMessageOf(thrown, context) }, "the policy threw");
    return attempt(() => verdictOf(policy, input), proceed, denyThrown);
  };
}

/** A policy may read any part of the context, and a library that it calls may quote the token that it rejects. */
function loggedMessageOf(thrown: unknown, context: unknown): string {
  const secrets = new Secrets();
  secrets.addNamed(context);
  return secrets.hideIn(messageOf(thrown));
}

function validatingOutput(resolve: Resolver, rules: Rules): Resolver {
  if (rules.outputs.length === 0) return resolve;
  const check = (value: unknown, info: GraphQLResolveInfo): unknown =>
    // GraphQL sends `undefined` as null.
    after(plainValue(value, info), (plain) => after(validated(plain ?? null, "output", rules), () => value));
  return (parent, args, context, info) =>
    after(settledValue(resolve(parent, args, context, info), info.returnType), (value) => check(value, info));
}

/**
 * Each `output` schema gets the value that will be sent. An `input` schema's output is laid over the arguments, since
 * most schemas drop the keys that they don't name, and a filter or a page size must not be lost that way.
 */
function validated(value: unknown, side: "input" | "output", rules: Rules, position = 0): unknown {
  const schema = rules[`${side}s`][position];
  if (!schema) return value;
  const refuse = (level: "debug" | "error", details: object, paths: object[]): never => {
    log(rules.logger, level, { field: rules.coordinate, ...details }, `[bridge] invalid field ${side}`);
    throw side === "input"
      ? new GraphQLError("The arguments of this field are not valid.", {
          extensions: { code: "INPUT_VALIDATION_ERROR", issues: paths },
        })
      : new GraphQLError("The value of this field is not valid.", { extensions: { code: "OUTPUT_VALIDATION_ERROR" } });
  };
  const judge = (outcome: unknown): unknown => {
    const result = outcome as StandardResult;
    if (!result.issues) {
      const next = side === "input" ? { ...(value as Args), ...(result.value as Args) } : value;
      return validated(next, side, rules, position + 1);
    }
    const issues = plainIssues(result.issues);
    const paths = issues.map(({ path }) => ({ path }));
    return refuse(side === "input" ? "debug" : "error", { issues }, paths);
  };
  const refuseThrown = (thrown: unknown): never => refuse("error", { err: messageOf(thrown) }, []);
  return attempt(() => schema["~standard"].validate(value), judge, refuseThrown);
}
