/**
 * The last step of `npm run build`: copies the library from dist/ to dist/cjs/ as CommonJS, for loaders such as Jest's
 * that can't `require` an ES module.
 *
 * Two copies in one program would not recognise each other's errors and resolvers. So in package.json, whatever can
 * `require` an ES module is given the one that `import` gives: Node by the condition "module-sync", bundlers by
 * "module", and edge bundlers, which replace that condition with their own, by "worker".
 */
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { build } from "esbuild";

const ESM = "dist";
const COMMONJS = "dist/cjs";

// Only Node runs the command, and no entry point imports it.
const files = readdirSync(ESM, { recursive: true }).filter((file) => !/^(?:cli|cjs)$/.test(file.split(sep)[0]));

// File by file, since a bundle for each entry point would give each its own copy of what they share.
await build({
  entryPoints: files
    .filter((file) => file.endsWith(".js") && file !== join("check/openapi/on-demand.js"))
    .map((file) => join(ESM, file)),
  outbase: ESM,
  outdir: COMMONJS,
  format: "cjs",
  platform: "node",
  // Jest refuses `import()` unless Node is started with a flag.
  supported: { "dynamic-import": false },
  logOverride: { "empty-import-meta": "error" },
});

// Jest before 29.4 can't resolve a "#name". Only loaders on Node use this copy, so it names Node's transport outright.
const transport = join(COMMONJS, "std/http/transport/transport.js");
writeFileSync(transport, readFileSync(transport, "utf8").replace('"#transport"', '"./node/index.js"'));
// Likewise the OpenAPI rule, but without on-demand.js, which needs `import.meta`.
const check = join(COMMONJS, "check/check.js");
writeFileSync(check, readFileSync(check, "utf8").replace('"#openapi-rule"', '"./openapi/rule.js"'));

for (const file of files.filter((file) => file.endsWith(".d.ts"))) copyFileSync(join(ESM, file), join(COMMONJS, file));

// Node and TypeScript read only the nearest package.json.
writeFileSync(join(COMMONJS, "package.json"), `${JSON.stringify({ type: "commonjs", sideEffects: false })}\n`);
