import { executeBridge } from "bridgewire";
import { executeBridge as executeCompiled } from "bridgewire/compiler";
import { it } from "vitest";
import { conformanceSuites } from "./cases.js";
import { checksOf } from "./checks.js";

for (const suite of conformanceSuites()) {
  for (const { title, check } of checksOf(suite, { interpreter: executeBridge, compiler: executeCompiled }, true)) {
    it(`${suite.file}: ${title}`, check);
  }
}
