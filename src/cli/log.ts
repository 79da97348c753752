import { formatWithOptions } from "node:util";
import { RunError } from "../runtime/errors.js";
import type { Logger } from "../runtime/calls/tool.js";
import { say } from "./terminal.js";

/** What tools log, such as `std.audit`, on stderr. It takes pino's order of arguments and the console's. */
function logAt(level: string): NonNullable<Logger["info"]> {
  return (...parts: unknown[]) => {
    const [first, second, ...rest] = parts;
    const ordered = typeof first === "object" && typeof second === "string" ? [second, first, ...rest] : parts;
    say(`${level}: ${formatWithOptions({ breakLength: Infinity, compact: true, depth: 4 }, ...ordered)}`);
  };
}

export const LOGGER = { debug: () => undefined, info: logAt("info"), warn: logAt("warning"), error: logAt("error") };

/** Whether a run raised the error, perhaps inside the wrappers of GraphQL and its host. */
export function isOfBridge(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const { cause, originalError } = error as Error & { originalError?: unknown };
  return error instanceof RunError || cause instanceof RunError || isOfBridge(originalError);
}
