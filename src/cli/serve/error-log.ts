import type { ExecutionResult } from "graphql";
import { formatBridgeError } from "../../runtime/format-error.js";
import { isOfBridge, LOGGER } from "../log.js";
import { say } from "../terminal.js";

/** Yoga logs the errors that it masks, with a stack that points into the engine. Those of bridges are logged below. */
export const YOGA_LOGGER = {
  ...LOGGER,
  info: LOGGER.debug,
  error: (...parts: unknown[]): void => {
    if (!isOfBridge(parts[0])) LOGGER.error(...parts);
  },
};

/** Logs the file, line and caret of each failure, which the client is never told. It runs before Yoga's masking. */
export function useErrorLog(): object {
  return {
    onExecute: () => ({
      onExecuteDone({ result }: { result: ExecutionResult }) {
        const errors = result.errors?.filter(isOfBridge) ?? [];
        // Each failure once, however many fields or elements it reached.
        for (const text of new Set(errors.map((error) => formatBridgeError(error)))) say(text);
      },
    }),
  };
}
