/**
 * The only way to learn whether a scalar takes a value is to call its `serialize`, and the executor calls it again a moment
 * later. A custom scalar's may be costly, so the transformed schema's copy of it hands the executor the first result.
 */
import { GraphQLScalarType, isSpecifiedScalarType, type GraphQLLeafType } from "graphql";

type Serialize = (value: unknown) => unknown;

/** Results that the executor is about to ask for. If it asks in another order, `serialize` is only called again. */
class SerializeCache {
  private readonly results: { value: unknown; result: unknown }[] = [];
  private next = 0;

  constructor(private readonly serialize: Serialize) {}

  serializeAhead(value: unknown): unknown {
    const result = this.serialize(value);
    // A result that nobody asked for must not outlive this turn: by a later one its value may have changed.
    if (this.results.push({ value, result }) === 1) void Promise.resolve().then(this.forget);
    return result;
  }

  readonly serializeForExecutor: Serialize = (value) => {
    const next = this.results[this.next];
    if (next && Object.is(next.value, value)) {
      this.next++;
      return next.result;
    }
    this.next = this.results.length;
    return this.serialize(value);
  };

  private readonly forget = (): void => {
    this.results.length = this.next = 0;
  };
}

const caches = new WeakMap<Serialize, SerializeCache>();

export function serializingOnce(scalar: GraphQLScalarType): GraphQLScalarType {
  const serialize = serializerOf(scalar);
  if (isSpecifiedScalarType(scalar) || caches.has(serialize)) return scalar;
  const cache = new SerializeCache((value) => serialize.call(scalar, value));
  caches.set(cache.serializeForExecutor, cache);
  const config = scalar.toConfig();
  const names = ["serialize", "coerceOutputValue"].filter((name) => Reflect.get(scalar, name) === serialize);
  return new GraphQLScalarType({
    ...config,
    ...Object.fromEntries(names.map((name) => [name, cache.serializeForExecutor])),
  });
}

/** Tells whether the executor will take a value for this type. */
export function acceptorOf(type: GraphQLLeafType): (value: unknown) => boolean {
  return (value) => {
    const serialize = serializerOf(type);
    const cache = caches.get(serialize);
    try {
      const result = cache ? cache.serializeAhead(value) : serialize.call(type, value);
      return result !== null && result !== undefined;
    } catch {
      return false;
    }
  };
}

/** graphql 17 calls it `coerceOutputValue`. */
export function serializerOf(type: GraphQLLeafType): Serialize {
  const named = type as unknown as { serialize: Serialize; coerceOutputValue?: Serialize };
  return named.coerceOutputValue ?? named.serialize;
}
