import { getNamedType, isAbstractType, isLeafType, isObjectType, defaultFieldResolver } from "graphql";
import { getNullableType, isListType } from "graphql";
import type { GraphQLArgument, GraphQLObjectType, GraphQLSchema, GraphQLField, GraphQLResolveInfo } from "graphql";
import { isHandWritten, type Resolver } from "../../fields/resolvers.js";
import { didYouMean } from "../../support/did-you-mean.js";
import { usualValuesOf } from "../fitting/fit.js";
import { MissingKeyWatch } from "../fitting/missing-keys.js";
import { unguarded } from "../guards/guarding.js";
import { rulesOf, type Rules } from "../guards/rules.js";
import type { Wiring } from "../operation/wiring.js";
import type { BridgeOptions } from "../options.js";

/** What the transform knows about a field of an object type, before any request. */
export interface FieldFacts {
  name: string;
  /** The name of the object type that has it. */
  ownerName: string;
  args: readonly GraphQLArgument[];
  /** `Type.field`, and then the same field of each of the type's interfaces: the bridges that may answer it. */
  operations: readonly string[];
  /** The name of its type, lists and `!` aside. */
  typeName: string;
  isList: boolean;
  kind: "leaf" | "object" | "abstract";
  /** Tells at a glance that a value fits its type, as a string does a `String`. */
  isUsual: (value: unknown) => boolean;
  missingKeys: MissingKeyWatch;
  /** The resolver that it had, less the guards of earlier transforms. */
  resolve: Resolver | undefined;
  isHandWritten: boolean;
  /** Whether its resolver is known to do no more than read one property. */
  readsProperty: boolean;
  /** The `requires` option: the keys that its resolver and its policy read of the source. Default: all. */
  requires: readonly string[] | undefined;
  /** The keys that its resolver alone reads, which are known without that option if it reads one property. */
  resolverKeys: readonly string[] | undefined;
  isMutation: boolean;
  isSubscription: boolean;
  /** Whether the `executeBridge` option is set, with which a bridge has made its source before any guard runs. */
  isParentEager: boolean;
  /** The guards that this transform's options put on it. */
  ownRules: Rules | undefined;
  /** Those of earlier transforms, and then `ownRules`. */
  rules: readonly Rules[];
}

/** By the name of the type and then of the field. */
export type Fields = ReadonlyMap<string, ReadonlyMap<string, FieldFacts>>;

export function describeFields(schema: GraphQLSchema, options: BridgeOptions): Fields {
  const types = Object.values(schema.getTypeMap())
    .filter(isObjectType)
    .filter(({ name }) => !name.startsWith("__"));
  const fields = new Map(types.map((type) => [type.name, describeType(schema, type, options)]));
  checkRequires(fields, options);
  return fields;
}

function describeType(schema: GraphQLSchema, type: GraphQLObjectType, options: BridgeOptions): Map<string, FieldFacts> {
  const owners = [type, ...type.getInterfaces()];
  const fields = Object.values(type.getFields()).map((definition): FieldFacts => {
    const { name, type: wrapped, resolve: given } = definition;
    const { resolve, rules } = unguarded(given);
    const ownRules = rulesOf(schema, type, name, options);
    const named = getNamedType(wrapped);
    const reader = propertyReaderOf(definition, resolve);
    const readsOwnKey = reader?.key === name && !reader.hasDefault;
    const requires = options.requires?.[`${type.name}.${name}`]?.map((path) => path.split(".")[0]!);
    return {
      name,
      ownerName: type.name,
      args: definition.args,
      operations: owners.filter((owner) => name in owner.getFields()).map((owner) => `${owner.name}.${name}`),
      typeName: named.name,
      isList: isListType(getNullableType(wrapped)),
      kind: isLeafType(named) ? "leaf" : isAbstractType(named) ? "abstract" : "object",
      isUsual: usualValuesOf(wrapped),
      missingKeys: new MissingKeyWatch(),
      resolve,
      isHandWritten: isHandWritten(resolve) && !readsOwnKey,
      readsProperty: reader !== undefined,
      requires,
      resolverKeys: reader ? [reader.key] : requires,
      isMutation: type === schema.getMutationType(),
      isSubscription: type === schema.getSubscriptionType(),
      isParentEager: options.executeBridge !== undefined,
      ownRules,
      rules: ownRules ? [...rules, ownRules] : rules,
    };
  });
  return new Map(fields.map((field) => [field.name, field]));
}

function checkRequires(fields: Fields, { requires }: BridgeOptions): void {
  const known = [...fields].flatMap(([typeName, ofType]) => [...ofType.keys()].map((name) => `${typeName}.${name}`));
  const unknown = Object.keys(requires ?? {}).find((coordinate) => !known.includes(coordinate));
  if (unknown === undefined) return;
  const hint = didYouMean(unknown, known);
  throw new Error(`The option "requires" names "${unknown}", which no object type of the schema has. ${hint}`.trim());
}

/** The name of the bridge that answers a field, if one does. */
export function operationOf({ operations }: FieldFacts, wiring: Wiring): string | undefined {
  for (const operation of operations) if (wiring.has(operation)) return operation;
  return undefined;
}

/**
 * NestJS and Pothos make resolvers that only read one property of their source. Taken for hand-written ones, each
 * would get an object with every wire evaluated. One that is not recognised still does, which is slower but right.
 */
interface PropertyReader {
  key: string;
  /** Whether it gives a value of its own where the property is missing, as Nest's `defaultValue` does. */
  hasDefault: boolean;
}

/** The whole text of a function such as `(post) => post.title`. */
const GETTER = /^\(?([\w$]+)\)?\s*=>\s*\1\.([\w$]+)$/;
/** The whole text of the resolver that Pothos makes for `t.expose`: `(parent) => parent[name]`. */
const EXPOSER = /^\(?([\w$]+)\)?\s*=>\s*\1\[[\w$]+\]$/;

/** The property that a field's resolver reads, if that is certain to be all that it does. */
function propertyReaderOf(
  { extensions }: GraphQLField<unknown, unknown>,
  resolve: Resolver | undefined,
): PropertyReader | undefined {
  if (!resolve || resolve === defaultFieldResolver) return undefined;
  if (resolve.name === "rootFieldResolver" && String(resolve).includes("root[field.name]")) {
    return readerOfNest(resolve);
  }
  if (!extensions.pothosConfig) return undefined;
  // The text decides, not the mark alone: a plugin may have wrapped an exposed field's resolver in one that reads more.
  const text = String(resolve);
  const key = EXPOSER.test(text) ? extensions.pothosExposedField : GETTER.exec(text)?.[2];
  return typeof key === "string" ? { key, hasDefault: false } : undefined;
}

/** Nest keeps the name of the class's property in a closure, so the resolver is run once to see what it asks for. */
function readerOfNest(resolve: Resolver): PropertyReader | undefined {
  const asked: (string | symbol)[] = [];
  const empty = new Proxy({}, { get: (_, key) => void asked.push(key) });
  const fallback = resolve(empty, {}, undefined, {} as GraphQLResolveInfo);
  const [key] = asked;
  return asked.length === 1 && typeof key === "string" ? { key, hasDefault: fallback !== undefined } : undefined;
}
