import { LRUCache } from "lru-cache";
import type { CacheEntry } from "./entry.js";

/** Where `httpCall` keeps replies. Each method may return a promise. Values survive JSON. */
export interface CacheStore {
  get(key: string): unknown;
  /** `ttlSeconds` is a whole number of at least 1. */
  set(key: string, value: unknown, ttlSeconds: number): unknown;
  delete?(key: string): unknown;
}

const MEMORY_BYTES = 64 * 2 ** 20;
/** About what an entry's key and its objects take. */
const OVERHEAD_BYTES = 512;

/** It needs no expiry: an entry says how old it is, and one that nobody asks for is pushed out. */
export function memoryStore(): CacheStore {
  const entries = new LRUCache<string, CacheEntry>({
    maxSize: MEMORY_BYTES,
    sizeCalculation: ({ text, headers }) => OVERHEAD_BYTES + bytesIn(text) + JSON.stringify(headers).length,
  });
  return {
    get: (key) => entries.get(key),
    set: (key, entry) => entries.set(key, entry as CacheEntry),
    delete: (key) => entries.delete(key),
  };
}

/** JavaScript engines keep a string in one byte for each character where they can. */
function bytesIn(text: string): number {
  return /[^\0-\xff]/.test(text) ? text.length * 2 : text.length;
}

type SetWithExpiry = (key: string, seconds: number, value: string) => Promise<unknown>;

/** What node-redis (`setEx`) and ioredis (`setex`) have in common. */
type RedisClient = {
  get(key: string): Promise<unknown>;
  del(key: string): Promise<unknown>;
} & ({ setEx: SetWithExpiry } | { setex: SetWithExpiry });

/** A store on the application's own node-redis or ioredis client, so that replicas share one cache. */
export function redisCacheStore(client: RedisClient): CacheStore {
  if (!("setEx" in Object(client) || "setex" in Object(client))) {
    throw new TypeError("redisCacheStore: expected a node-redis or ioredis client");
  }
  return {
    async get(key) {
      const json = (await client.get(key)) as { toString(): string } | null;
      return json === null ? undefined : (JSON.parse(json.toString()) as unknown);
    },
    set(key, value, ttlSeconds) {
      const command = [key, Math.ceil(ttlSeconds), JSON.stringify(value)] as const;
      return "setEx" in client ? client.setEx(...command) : client.setex(...command);
    },
    delete: (key) => client.del(key),
  };
}
