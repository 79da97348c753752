/** Tells the settings in a call's input from its fields, and checks them. */
import { isRecord } from "../../support/keys.js";
import type { Input } from "../builtin.js";
import { refuse } from "./errors.js";
import { BOOLEAN, isText, listOf, OBJECT, problemWith, TEXT, wholeNumber, type Rule } from "./rules.js";
import { checkMembers } from "./request/values.js";

export type ArrayStyle = "comma" | "repeat" | "brackets";

/** A wire that finds nothing gives null, which stands for the default. */
type Optional<Settings> = { [Key in keyof Settings]?: Settings[Key] | null };

export type BatchSettings = { param: string; key: string } & Optional<{ rows: string; many: boolean; maxSize: number }>;

export type HttpSettings = Optional<{
  query: Input;
  body: unknown;
  arrays: ArrayStyle;
  required: string[];
  nullOn: number[];
  envelope: boolean;
  timeoutMs: number;
  retries: number;
  batch: BatchSettings;
}>;

export interface Call {
  baseUrl: unknown;
  path: unknown;
  /** In upper case. */
  method: string;
  headers: unknown;
  cache: "auto" | number;
  http: HttpSettings;
  fields: Input;
}

const HTTP_RULES: Record<keyof HttpSettings, Rule> = {
  query: OBJECT,
  body: ["", () => true],
  arrays: [
    '"comma", "repeat" or "brackets"',
    (style) => style === "comma" || style === "repeat" || style === "brackets",
  ],
  required: listOf("field names", isText),
  nullOn: listOf("statuses", Number.isInteger),
  envelope: BOOLEAN,
  timeoutMs: ["a number of milliseconds", isDuration],
  retries: wholeNumber(0),
  batch: OBJECT,
};

const BATCH_RULES: Record<keyof BatchSettings, Rule> = {
  param: TEXT,
  key: TEXT,
  rows: TEXT,
  many: BOOLEAN,
  maxSize: wholeNumber(1),
};

/** Words for `cache = 0`. Any other, such as "60s", is refused: its writer expects something to be stored. */
const CACHE_OFF = /^(?:false|none|no|off|never|disabled|no-store|no-cache)$/i;

/** What HTTP allows as a method or as a header's name. */
export const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

export function readCall(input: Input): Call {
  const { baseUrl, path, method, headers, cache, http, ...fields } = input;
  // Without a base, `path` is the whole URL. A base that is wired but missing must not grant that.
  if (baseUrl == null && "baseUrl" in input) refuse(`"baseUrl" is ${baseUrl}, but must be an http or https URL`);
  const call = { baseUrl, path, method: methodOf(method), headers, cache: cacheOf(cache), http: httpOf(http), fields };
  if (call.http.batch && call.method !== "GET") refuse('"http.batch" works only with GET');
  return call;
}

export function isRead(method: string): boolean {
  return method === "GET" || method === "HEAD";
}

/** HTTP calls a method unsafe if it may change something. */
export function isUnsafeMethod(method: string): boolean {
  return !isRead(method) && method !== "OPTIONS";
}

/** The value that a call sends under `name`, as a field or within `http`. */
export function fieldOf({ fields, http }: Call, name: string): unknown {
  return memberOf(http.query, name) ?? memberOf(http.body, name) ?? memberOf(fields, name);
}

export function memberOf(holder: unknown, key: string): unknown {
  return isRecord(holder) && Object.hasOwn(holder, key) ? holder[key] : undefined;
}

function methodOf(method: unknown): string {
  if (method == null) return "GET";
  return isText(method) && TOKEN.test(method) ? method.toUpperCase() : refuse('"method" must be an HTTP method');
}

function cacheOf(cache: unknown): Call["cache"] {
  if (cache == null || cache === "auto") return "auto";
  if (cache === false || (isText(cache) && CACHE_OFF.test(cache))) return 0;
  const seconds = isText(cache) && cache !== "" ? Number(cache) : cache;
  return Number.isFinite(seconds)
    ? Math.max(0, seconds as number)
    : refuse('"cache" must be "auto" or a number of seconds');
}

function httpOf(http: unknown): HttpSettings {
  if (http == null) return {};
  const settings = http as HttpSettings;
  const { batch } = settings;
  const problem = problemWith(http, "http", HTTP_RULES) ?? (batch && problemWith(batch, "http.batch", BATCH_RULES));
  if (problem) refuse(problem);
  checkMembers(settings, "http");
  if (batch && !(batch.param && batch.key)) refuse('"http.batch" needs "param" and "key"');
  return settings;
}

function isDuration(value: unknown): value is number {
  return Number.isFinite(value) && (value as number) >= 0;
}
