/**
 * NestJS and Pothos make resolvers that only read one property of their source. Taken for hand-written ones, each would
 * get an object with every wire evaluated. A resolver that is not recognised here still does, which is slower but right.
 */
import { defaultFieldResolver, type GraphQLField, type GraphQLResolveInfo } from "graphql";
import type { Resolver } from "../../fields/resolvers.js";

export interface PropertyReader {
  key: string;
  /** Whether it gives a value of its own where the property is missing, as Nest's `defaultValue` does. */
  hasDefault: boolean;
}

/** The whole text of a function such as `(post) => post.title`. */
const GETTER = /^\(?([\w$]+)\)?\s*=>\s*\1\.([\w$]+)$/;
/** The whole text of the resolver that Pothos makes for `t.expose`: `(parent) => parent[name]`. */
const EXPOSER = /^\(?([\w$]+)\)?\s*=>\s*\1\[[\w$]+\]$/;

/** The property that a field's resolver reads, if that is certain to be all that it does. */
export function propertyReaderOf(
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
