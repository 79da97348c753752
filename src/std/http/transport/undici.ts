/** The parts that we use of undici, the library behind Node's `fetch`. It is Node's own copy, and no dependency of ours. */
import type { Bytes } from "../reply/bytes.js";

/** A dispatcher tells its handler of each part of a reply. */
export interface Handler {
  onData?: (chunk: Bytes) => unknown;
}

export interface Dispatcher {
  isMockActive?: boolean;
  dispatch(options: unknown, handler: Handler): unknown;
}

interface Platform {
  process?: { versions?: { undici?: string }; getBuiltinModule?: (name: string) => unknown };
  [key: symbol]: Dispatcher;
}

const platform = globalThis as unknown as Platform;
const GLOBAL_DISPATCHER = Symbol.for("undici.globalDispatcher.1");

/** Whether this is Node, with a version of undici that takes our handlers from the dispatcher under that symbol. */
export function hasKnownUndici(): boolean {
  return /^[67]\./.test(platform.process?.versions?.undici ?? "");
}

/** Not an import, which a bundler for the edge would refuse. */
export function nodeModule(name: string): unknown {
  return platform.process?.getBuiltinModule?.(name);
}

let nodesGlobal: Platform | undefined;

/** Jest gives each test file a global object of its own, while `fetch` keeps its dispatcher on Node's. */
export function globalDispatcher(): Dispatcher | undefined {
  if (platform[GLOBAL_DISPATCHER]) return platform[GLOBAL_DISPATCHER];
  const vm = nodeModule("vm") as { runInThisContext(code: string): Platform } | undefined;
  nodesGlobal ??= vm?.runInThisContext("globalThis");
  return nodesGlobal?.[GLOBAL_DISPATCHER];
}

/** Some servers send "deflate" without the zlib header, whose first byte ends in 8. */
export function isRawDeflate(start: Bytes): boolean {
  return (start[0]! & 0x0f) !== 8;
}
