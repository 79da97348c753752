import { isRecord } from "../../support/keys.js";
import type { Dispatcher } from "./transport/undici.js";
import { isText, listOf, problemWith, wholeNumber, type SettingRule } from "./rules.js";

export interface HttpCallOptions {
  /** Such as `["https://api.example.com"]`. Other origins are refused, redirects too. Default: any. */
  allowedOrigins?: readonly string[];
  /** Counted after decompression; reading stops there. Default: 32 MiB. */
  maxResponseBytes?: number;
  /** How many requests to one origin may be in flight; the rest wait their turn. Default: 128. */
  maxConcurrency?: number;
  /** On Node, an undici dispatcher for a proxy, a private CA or a client certificate. Default: the global one. */
  dispatcher?: { dispatch(options: never, handler: never): unknown };
}

export interface Limits {
  allowedOrigins: ReadonlySet<string> | undefined;
  maxResponseBytes: number;
  maxConcurrency: number;
  dispatcher: Dispatcher | undefined;
}

/** A path would look like a limit and be none. */
const ORIGIN = /^https?:\/\/[^/\\?#*@\s]+\/?$/i;

const RULES: Record<keyof HttpCallOptions, SettingRule> = {
  allowedOrigins: listOf('origins such as "https://api.example.com"', (item) => isText(item) && ORIGIN.test(item)),
  maxResponseBytes: wholeNumber(1),
  maxConcurrency: wholeNumber(1),
  dispatcher: ["an undici dispatcher", (value) => isRecord(value) && typeof value.dispatch === "function"],
};

export function limitsOf(options: HttpCallOptions): Limits {
  const problem = problemWith(options, "options", RULES);
  if (problem) throw new TypeError(`createHttpCall: ${problem}`);
  const { allowedOrigins, maxResponseBytes, maxConcurrency, dispatcher } = options;
  return {
    allowedOrigins: allowedOrigins && new Set(allowedOrigins.map((origin) => new URL(origin).origin)),
    maxResponseBytes: maxResponseBytes ?? 32 * 2 ** 20,
    maxConcurrency: maxConcurrency ?? 128,
    dispatcher: dispatcher ?? undefined,
  };
}
