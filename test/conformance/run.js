/**
 * Runs the conformance cases on plain Node, against the package that "bridgewire" resolves to:
 * `node run.js [FOLDER/]`. It also works where code generation is forbidden, since `execute` then calls graphql-js's.
 */
import { execute as executeOperation } from "bridgewire/compiler";
import { executeBridge } from "bridgewire/runtime";
import { execute } from "graphql";
import { conformanceSuites } from "./cases.js";
import { checksOf } from "./checks.js";

const executors = { graphql: execute, "compiled executor": executeOperation };
const checks = conformanceSuites(process.argv[2]).flatMap((suite) =>
  checksOf(suite, { runtime: executeBridge }, executors),
);
let failed = 0;
for (const { title, check } of checks) {
  await check().catch((error) => console.error(`${++failed}. ${title}\n   ${error.message}`));
}
console.log(`${checks.length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 || checks.length === 0 ? 1 : 0;
