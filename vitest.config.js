import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const withSlashes = (path) => path.replaceAll(sep, "/");
const inRoot = (path) => withSlashes(fileURLToPath(new URL(path, import.meta.url)));
const [TESTS, SOURCE, BUILT] = ["test/", "src/", "dist/"].map(inRoot);

/**
 * Test files share a process, since loading the library and its hosts for each would take longer than the tests.
 * A file gets a process of its own if it fakes timers, where it would catch those of an earlier file's sockets, or if it
 * mocks a module or sets up OpenTelemetry, which later files would notice.
 */
const NEEDS_ISOLATION = /useFakeTimers\((?!{ toFake: \["Date"\])|vi\.(?:mock|doMock)\(|\.setGlobal\w+\(/;
const isolatedFiles = readdirSync(TESTS, { recursive: true })
  .filter((file) => file.endsWith(".test.js") && NEEDS_ISOLATION.test(readFileSync(join(TESTS, file), "utf8")))
  .map((file) => `test/${withSlashes(file)}`);

/** A test that imports a file of src/ gets its build, so that there is one copy of each module. */
const sourceToBuild = {
  name: "source-to-build",
  enforce: "pre",
  async resolveId(specifier, importer) {
    if (!specifier.includes("../src/")) return undefined;
    const id = (await this.resolve(specifier.replace(/\.js$/, ".ts"), importer))?.id;
    return id?.startsWith(SOURCE) ? BUILT + id.slice(SOURCE.length).replace(/\.ts$/, ".js") : undefined;
  },
};

export default defineConfig(({ mode }) => {
  const isLong = mode === "long";
  const exclude = ["**/node_modules/**", ...(isLong ? [] : ["**/*.long.test.js"])];
  const project = (name, isolate, include, alsoExclude = []) => ({
    plugins: [sourceToBuild],
    resolve: {
      alias: [
        { find: /^bridgewire$/, replacement: `${BUILT}index.js` },
        { find: /^bridgewire\/(runtime|compiler|inspector)$/, replacement: `${BUILT}$1.js` },
        { find: /^bridgewire\/testing$/, replacement: `${BUILT}testing/index.js` },
        // Vite would give the tests a second copy of graphql, and hosts would mask its errors as foreign.
        { find: /^graphql$/, replacement: createRequire(import.meta.url).resolve("graphql") },
      ],
    },
    test: {
      name,
      isolate,
      include,
      exclude: [...exclude, ...alsoExclude],
      setupFiles: "test/support/setup.js",
      // Node loads the build itself. Through Vite it would load and run more slowly.
      server: { deps: { external: [/\/dist\/.*\.js$/] } },
      // No test measures time; this only ends one that hangs, and leaves room for a busy machine.
      testTimeout: 60_000,
      hookTimeout: 60_000,
      env: { APOLLO_TELEMETRY_DISABLED: "true", EFFORT: process.env.EFFORT ?? (isLong ? "10" : "1") },
    },
  });

  // Our own transport stands aside for a `fetch` that has been replaced, so this runs the HTTP tests on the other one.
  const throughFetch = project("through-fetch", true, ["test/std/{http,rest}/*.test.js"], ["**/node-transport*"]);
  throughFetch.test.setupFiles = [throughFetch.test.setupFiles, "test/support/wrap-fetch.js"];

  return {
    test: {
      projects: [
        project("shared", false, ["test/**/*.test.js"], isolatedFiles),
        project("isolated", true, isolatedFiles),
        ...(isLong ? [throughFetch] : []),
      ],
      globalSetup: "test/support/build.js",
      provide: { buildScript: isLong ? "build" : "build:quick" },
      forceRerunTriggers: [`${SOURCE}**/!(*.generated).ts`],
      maxWorkers: "100%",
      silent: "passed-only",
      slowTestThreshold: 10_000,
      reporters: process.env.CI ? "verbose" : "default",
    },
  };
});
