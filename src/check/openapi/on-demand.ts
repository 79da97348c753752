/**
 * What `#openapi-rule` means to Node, which loads all that a module imports: an application that only serves queries
 * would load this folder for nothing. package.json gives bundlers `rule.ts` itself, which they drop if it is unused.
 */
import type * as rule from "./rule.js";

export function ruleForDocuments(documents: unknown): ReturnType<typeof rule.ruleForDocuments> {
  // Not `import()`, since `checkBridge` is synchronous.
  const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);
  return (require("./rule.js") as typeof rule).ruleForDocuments(documents);
}
