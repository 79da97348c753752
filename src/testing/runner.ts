import type { TestRunner } from "./options.js";

interface Globals extends Partial<TestRunner> {
  /** Vitest's own exports, which it leaves here for in-source tests, with or without `globals: true`. */
  __vitest_index__?: Partial<TestRunner>;
  __vitest_worker__?: unknown;
}

export function isRunner(candidate: unknown): candidate is TestRunner {
  const { describe, it } = (candidate ?? {}) as Record<string, unknown>;
  return typeof describe === "function" && typeof it === "function";
}

/** The runner that loaded the test file. Tests must be registered at once, so nothing can be imported for it. */
export function findRunner(): TestRunner {
  const globals = globalThis as Globals;
  const found = [globals.__vitest_index__, globals].find(isRunner);
  if (found) return found;
  // Under vitest, tests given to node:test would fail unseen.
  if (globals.__vitest_worker__) throw new Error("This vitest hides its API. Pass `runner: { describe, it }`.");
  return process.getBuiltinModule("node:test");
}
