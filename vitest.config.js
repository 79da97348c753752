import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (file) => fileURLToPath(new URL(`src/${file}`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^bridgewire$/, replacement: source("index.ts") },
      { find: /^bridgewire\/(runtime|compiler)$/, replacement: source("$1.ts") },
      { find: /^bridgewire\/testing$/, replacement: source("testing/index.ts") },
      // Vite would give our code a second copy of graphql, and hosts would mask its errors as foreign.
      { find: /^graphql$/, replacement: createRequire(import.meta.url).resolve("graphql") },
    ],
  },
  test: {
    include: ["test/**/*.test.js"],
    // No test measures time; this only ends one that hangs, and leaves room for a busy machine.
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: "100%",
    env: { APOLLO_TELEMETRY_DISABLED: "true" },
  },
});
