import type { DocumentLike } from "../language/ast.js";
import { Context, type CheckBridgeOptions, type Rule } from "./context.js";
import type { Finding } from "./finding.js";
import { duplicateBlocks } from "./rules/duplicate-blocks.js";

const RULES: readonly Rule[] = [duplicateBlocks];

/** Every mistake and likely mistake that can be found without running the document, in file order. */
export function checkBridge(document: DocumentLike, options: CheckBridgeOptions = {}): Finding[] {
  const context = new Context(document, options);
  for (const rule of RULES) rule(context);
  return context.findings();
}
