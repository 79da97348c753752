import { excerpt } from "../support/excerpt.js";
import { messageOf, type RunError } from "./errors.js";

/** How many wrappers a host may have put around our error. */
const DEEPEST_CAUSE = 8;

/** Each overrides what the error carries. */
export interface FormatBridgeErrorOptions {
  source?: string;
  filename?: string;
}

/** The error with its file, line and a caret, for a log. It also takes the `GraphQLError` that a host hands over. */
export function formatBridgeError(error: unknown, options: FormatBridgeErrorOptions = {}): string {
  const located = findLocated(error);
  const headline = `Bridge Execution Error: ${messageOf(located ?? error)}`;
  if (!located?.bridgeLoc) return headline;

  const { bridgeLoc: loc } = located;
  const source = options.source ?? located.bridgeSource;
  const filename = options.filename ?? located.bridgeFilename ?? "<bridge>";
  const place = `  --> ${filename}:${loc.startLine}:${loc.startColumn}`;
  return [headline, place, ...(source === undefined ? [] : excerpt(source, loc, 1))].join("\n");
}

function findLocated(error: unknown, depth = 0): RunError | undefined {
  if (typeof error !== "object" || error === null || depth > DEEPEST_CAUSE) return undefined;
  const { bridgeLoc, cause, originalError } = error as RunError & { originalError?: unknown };
  if (bridgeLoc) return error as RunError;
  return findLocated(cause, depth + 1) ?? (originalError === cause ? undefined : findLocated(originalError, depth + 1));
}
