/** Puts a field's rules around its resolver. Clients learn that they were refused; only the log learns why. */
import { defaultFieldResolver, GraphQLError, getNullableType, isListType } from "graphql";
import type { GraphQLFieldConfig, GraphQLResolveInfo, GraphQLType } from "graphql";
import type { Policy, PolicyInput } from "../../fields/guards.js";
import type { Resolver } from "../../fields/resolvers.js";
import { messageOf } from "../../runtime/errors.js";
import { log } from "../../runtime/events/log.js";
import { Secrets } from "../../runtime/events/secrets.js";
import { finish, type View } from "../../runtime/output/view.js";
import { Failure } from "../../runtime/scheduler/halt.js";
import { Pending, toPromise } from "../../runtime/scheduler/pending.js";
import { isThenable } from "../../support/promises.js";
import { plainIssues, type StandardResult } from "../../support/standard-schema.js";
import { placeOf, reportedError } from "../errors.js";
import type { Rules } from "./rules.js";
import { after, attempt } from "../maybe-async.js";
import { snapshotOf, ViewSource } from "../resolvers/source.js";
import { notePromise, wouldStrandPromise } from "../resolvers/stranded-promises.js";
import type { FieldFacts } from "../schema/fields.js";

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
export function guardedConfig(config: Config, field: FieldFacts, replacement: Resolver | undefined): Config {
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

/**
 * What a policy returns or throws, having seen real values only. If it read a key of a bridged parent that was
 * not there yet, its answer is dropped, even where it caught the error, and it is asked again when the key is.
 */
function verdictOf(policy: Policy, input: PolicyInput): unknown {
  const view = ViewSource.viewOf(input.parent);
  if (!view) return policy(input);
  const awaited: Promise<unknown>[] = [];
  const askAgain = (): Promise<unknown> => Promise.all(awaited).then(() => verdictOf(policy, input));
  return attempt(
    () => policy({ ...input, parent: parentOf(view, awaited) }),
    (verdict) => (awaited.length > 0 ? askAgain() : verdict),
    (thrown) => {
      if (awaited.length > 0) return askAgain();
      throw thrown;
    },
  );
}

/** The parent that a policy sees. It answers `in` and `Object.keys` too, or `!("isPrivate" in parent)` would admit. */
function parentOf(view: View, awaited: Promise<unknown>[]): object {
  const snapshotWith = (key?: string | symbol): object => {
    if (typeof key === "symbol") return {};
    const read = (): object => snapshotOf(view, key === undefined ? undefined : [key]);
    const snapshot = read();
    if (!(snapshot instanceof Pending)) return snapshot;
    awaited.push(toPromise(snapshot, read));
    throw new Error("This part of the parent is not there yet. The policy will be asked again when it is.");
  };
  return new Proxy(
    {},
    {
      get: (_, key): unknown => Reflect.get(snapshotWith(key), key),
      // A spread that failed leaves it unknown which keys there are, so reading one throws where `in` would not.
      has: (_, key) => Reflect.get(snapshotWith(key), key) !== undefined || Reflect.has(snapshotWith(key), key),
      getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(snapshotWith(key), key),
      ownKeys: () => Reflect.ownKeys(snapshotWith()),
    },
  );
}

/** The result with its promises settled and its lists made arrays, since validation would use up an iterator. */
function settledValue(result: unknown, type: GraphQLType): unknown {
  const nullable = getNullableType(type);
  return after(result, (value) => {
    if (!isListType(nullable) || typeof value !== "object" || value === null) return value;
    const settleItems = (items: unknown): unknown =>
      mapItems(items as unknown[], (item) => settledValue(item, nullable.ofType));
    if (Symbol.iterator in value) return settleItems([...(value as Iterable<unknown>)]);
    return Symbol.asyncIterator in value ? collect(value as AsyncIterable<unknown>).then(settleItems) : value;
  });
}

/** A settled value as plain data. A failure anywhere in it is thrown as it is: there is nothing to validate. */
function plainValue(value: unknown, info: GraphQLResolveInfo): unknown {
  if (value instanceof Error) throw value;
  if (Array.isArray(value)) return mapItems(value, (item) => plainValue(item, info));
  const view = ViewSource.viewOf(value);
  if (!view) return value;
  const read = (): unknown => {
    const outcome = finish(view);
    if (!(outcome instanceof Failure)) return outcome;
    throw reportedError(outcome, view.frame.run, placeOf(info));
  };
  const outcome = read();
  return outcome instanceof Pending ? toPromise(outcome, read) : outcome;
}

function mapItems(items: readonly unknown[], map: (item: unknown) => unknown): unknown {
  const mapped: unknown[] = [];
  try {
    for (const item of items) mapped.push(map(item));
  } catch (thrown) {
    // Or the rejection of an earlier item would go unhandled.
    void Promise.allSettled(mapped);
    throw thrown;
  }
  return mapped.some(isThenable) ? Promise.all(mapped) : mapped;
}

async function collect(items: AsyncIterable<unknown>): Promise<unknown[]> {
  const collected: unknown[] = [];
  for await (const item of items) collected.push(item);
  return collected;
}
