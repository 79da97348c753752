/**
 * An executor that refuses a value quotes it: `String cannot represent value: { name: "Ada", ssn: … }`, and Apollo sends
 * that to the client. So a bridge's values are tried against their types first, and one that doesn't fit becomes a
 * failure of the bridge, with a code and a fixed message.
 */
import { getNullableType, isLeafType, isListType, isNonNullType, isObjectType } from "graphql";
import type { GraphQLError, GraphQLOutputType, GraphQLResolveInfo, ResponsePath } from "graphql";
import type { Expr, Plan, Site } from "../../plan/plan.js";
import { partsOf } from "../../plan/traverse.js";
import { Failure } from "../../runtime/scheduler/halt.js";
import { entryOf } from "../../support/collections.js";
import { isThenable } from "../../support/promises.js";
import { placeOf, reportedError } from "../errors.js";
import { bridgedFieldAbove, type BridgedField } from "./origins.js";
import { acceptorOf } from "./serializing.js";
import { after } from "../maybe-async.js";
import { ViewSource } from "../resolvers/source.js";
import { delayedElement, wouldStrandPromise } from "../resolvers/stranded-promises.js";
import type { FieldFacts } from "../schema/fields.js";

type Test = (value: unknown) => boolean;

const MOST_KEYS_NAMED = 10;

const isString: Test = (value) => typeof value === "string";

/** What the standard scalars take as it is. Anything else is left to their `serialize`, which may convert it. */
const USUAL_VALUES = new Map<string, Test>([
  ["String", isString],
  ["ID", (value) => typeof value === "string" || Number.isInteger(value)],
  ["Int", (value) => typeof value === "number" && (value | 0) === value],
  ["Float", Number.isFinite],
  ["Boolean", (value) => typeof value === "boolean"],
]);

/** A quick test that passes the usual values of a type. One that fails it may still fit, as `5` does a `String`. */
export function usualValuesOf(type: GraphQLOutputType): Test {
  const nullable = getNullableType(type);
  return (isLeafType(nullable) ? USUAL_VALUES.get(nullable.name) : undefined) ?? (() => false);
}

/** What a resolver gave, with an error in place of each part that a bridge supplied and its type refuses. */
export function fitted(
  value: unknown,
  field: FieldFacts,
  context: unknown,
  info: GraphQLResolveInfo,
  knownOrigin?: BridgedField,
): unknown {
  if (testOf(info.returnType)(value))
    return isNoValue(value) && wouldStrandPromise(info) ? Promise.resolve(value) : value;
  const origin = knownOrigin ?? bridgedFieldAbove(info);
  if (!origin) return value;
  const result = new Fitting(origin, field, context, info).fit(value, info.returnType, info.path);
  return !isThenable(result) && wouldStrandPromise(info) ? Promise.resolve(result) : result;
}

/** The error of a value that doesn't fit, as clients may see it. `problem` is for the log. */
export function misfitError(
  problem: string,
  origin: BridgedField,
  field: FieldFacts,
  info: GraphQLResolveInfo,
): GraphQLError {
  const bridge = origin.wiring.bridge(origin.operation);
  const isBridged = field.operations.includes(origin.operation);
  const site = siteOfKey(bridge.plan, isBridged ? undefined : field.name);
  const failure = new Failure("OUTPUT_VALIDATION_ERROR", `"${field.operations[0]!}" ${problem}`, site);
  return reportedError(failure, bridge.start(origin.environment, undefined, undefined, origin.path).run, placeOf(info));
}

export function refusalOf(
  value: unknown,
  type: GraphQLOutputType,
  origin: BridgedField,
  field: FieldFacts,
  info: GraphQLResolveInfo,
): GraphQLError {
  return misfitError(`got ${describe(value)}, which the type ${String(type)} does not take.`, origin, field, info);
}

const tests = new WeakMap<GraphQLOutputType, Test>();

/** Whether a value is sure to fit. One that holds a promise is not. */
function testOf(type: GraphQLOutputType): Test {
  return tests.get(type) ?? entryOf(tests, type, () => createTest(type));
}

function createTest(wrapped: GraphQLOutputType): Test {
  const type = getNullableType(wrapped);
  if (isListType(type)) {
    const fitsType = testOf(type.ofType);
    const fits: Test = isNonNullType(type.ofType) ? (item) => !isNoValue(item) && fitsType(item) : fitsType;
    return (value) => (Array.isArray(value) ? fits === anything || value.every(fits) : isNoValue(value));
  }
  if (!isLeafType(type)) return isObjectType(type) && type.isTypeOf ? skipsIsTypeOf : anything;
  const [isUsual, accepts] = [usualValuesOf(type), acceptorOf(type)];
  return (value) => isUsual(value) || isNoValue(value) || (!isThenable(value) && accepts(value));
}

const anything: Test = () => true;
const isNoValue: Test = (value) => value === null || value === undefined || value instanceof Error;
/** Plain data must be shown to the type's `isTypeOf`, while a bridge's own object is taken to be of the type. */
const skipsIsTypeOf: Test = (value) => isNoValue(value) || ViewSource.viewOf(value) !== undefined;

/** The slow way through one field's value, which finds the very parts that don't fit. */
class Fitting {
  constructor(
    private readonly origin: BridgedField,
    private readonly field: FieldFacts,
    private readonly context: unknown,
    private readonly info: GraphQLResolveInfo,
  ) {}

  /** An error is given as a value, which executors allow. A rejected promise could be left unhandled. */
  fit(value: unknown, wrapped: GraphQLOutputType, path: ResponsePath): unknown {
    if (isThenable(value)) return after(value, (settled) => this.fit(settled, wrapped, path));
    if (testOf(wrapped)(value)) return value;
    const type = getNullableType(wrapped);
    const refuse = (): GraphQLError => refusalOf(value, type, this.origin, this.field, { ...this.info, path });
    if (isObjectType(type)) {
      return after(type.isTypeOf!(value, this.context, this.info), (isOfType) => (isOfType ? value : refuse()));
    }
    if (!isListType(type) || typeof value !== "object") return refuse();
    if (!(Symbol.iterator in value!)) return Symbol.asyncIterator in value! ? value : refuse();
    const items = Array.from(value as Iterable<unknown>, (item, key) =>
      this.fit(item, type.ofType, { prev: path, key, typename: undefined }),
    );
    // In a `[T!]`, a null or an error that comes at once would make the executor drop the promises of earlier items.
    const mayStrand = (index: number): boolean => isNonNullType(type.ofType) && (index > 0 || path !== this.info.path);
    return items.map((item, index) => (isNoValue(item) && mayStrand(index) ? delayedElement(item, this.info) : item));
  }
}

/** Says what kind of value it is, and nothing of what it holds. */
function describe(value: unknown): string {
  if (Array.isArray(value)) return "a list";
  if (typeof value !== "object" || value === null) return `a ${typeof value}`;
  const keys = Object.keys(value);
  if (keys.length === 0) return "an object";
  const more = keys.length > MOST_KEYS_NAMED ? ` and ${keys.length - MOST_KEYS_NAMED} more` : "";
  return `an object with the keys ${keys.slice(0, MOST_KEYS_NAMED).join(", ")}${more}`;
}

/** Where a bridge wires `key`, if it does in just one place. Otherwise the place of its root wire, or of the bridge. */
export function siteOfKey({ result }: Plan, key: string | undefined): Site | undefined {
  const outputs = expressionsIn(result).filter((expr) => expr.kind === "object" && expr.role !== "input");
  const entries = outputs.flatMap((output) => (output.kind === "object" ? output.entries : []));
  const wires = entries.filter(({ path }) => path.at(-1) === key);
  const root = entries.find(({ path }) => path.length === 0);
  const wire = wires.length === 1 ? wires[0] : root;
  return (wire && firstSiteIn(wire.value)) ?? firstSiteIn(result);
}

function firstSiteIn(root: Expr): Site | undefined {
  for (const expr of expressionsIn(root)) {
    if ("site" in expr) return expr.site;
    if ("path" in expr) return expr.path.site;
    if ("format" in expr) return expr.format.site;
  }
  return undefined;
}

/** The outermost first. */
function expressionsIn(root: Expr): Expr[] {
  const found = new Set([root]);
  for (const expr of found) for (const part of partsOf(expr)) found.add(part);
  return [...found];
}
