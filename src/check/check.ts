import { ruleForDocuments } from "#openapi-rule";
import type { DocumentLike } from "../language/ast.js";
import type { CheckBridgeOptions } from "./context.js";
import type { Finding } from "./finding.js";
import { runCheck } from "./run.js";

/** Every mistake and likely mistake that can be found without running the document, in file order. */
export function checkBridge(document: DocumentLike, options: CheckBridgeOptions = {}): Finding[] {
  return runCheck(document, options, options.openapi === undefined ? undefined : ruleForDocuments(options.openapi));
}
