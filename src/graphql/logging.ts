import { ConsoleLogger } from "../runtime/events/console.js";
import { FailureLogListener } from "../runtime/events/logs.js";
import type { BridgeOptions } from "./options.js";

/**
 * The options of a transform, as its runs and as its guards see them. With no `logger`, both report to the console:
 * a client is told so little that a failure would otherwise leave no sign of its cause. Tools still log nothing.
 */
export function withDefaultLog(options: BridgeOptions): { ofRuns: BridgeOptions; ofGuards: BridgeOptions } {
  if (options.logger != null) return { ofRuns: options, ofGuards: options };
  const logger = new ConsoleLogger();
  const listeners = [...(options.listeners ?? []), new FailureLogListener(logger)];
  return { ofRuns: { ...options, listeners }, ofGuards: { ...options, logger } };
}
