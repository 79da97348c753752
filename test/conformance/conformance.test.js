import { executeBridge } from "bridgewire";
import { execute as executeOperation, executeBridge as executeCompiled } from "bridgewire/compiler";
import { execute } from "graphql";
import { it } from "vitest";
import { conformanceSuites } from "./cases.js";
import { checksOf } from "./checks.js";

const ENGINES = { interpreter: executeBridge, compiler: executeCompiled };
const EXECUTORS = { graphql: execute, "compiled executor": executeOperation };

for (const suite of conformanceSuites()) {
  for (const { title, check } of checksOf(suite, ENGINES, EXECUTORS)) {
    it(`${suite.file}: ${title}`, check);
  }
}
