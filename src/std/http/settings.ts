/** Tells the settings in a call's input from its fields, and checks them. */
import { isRecord, setOwn } from "../../support/keys.js";
import type { Input } from "../builtin.js";
import { refuse } from "./errors.js";
import { FRONT, type Front } from "./front.js";
import { BOOLEAN, isText, listOf, OBJECT, problemWith, TEXT, wholeNumber, type SettingRule } from "./rules.js";
import { checkMembers } from "./request/values.js";

export type ArrayStyle = "comma" | "repeat" | "brackets" | "space" | "pipe";

/** Only `std.rest` gives a style for each parameter, or the last two styles. */
export type ArrayStyles = ArrayStyle | Partial<Record<string, ArrayStyle | null>>;

/** A wire that finds nothing gives null, which stands for the default. */
type Optional<Settings> = { [Key in keyof Settings]?: Settings[Key] | null };

/** Only `std.rest` gives a list of keys. */
export type BatchSettings = { param: string; key: string | string[] } & Optional<{
  rows: string;
  many: boolean;
  maxSize: number;
}>;

export type HttpSettings = Optional<{
  query: Input;
  body: unknown;
  arrays: ArrayStyles;
  required: string[];
  nullOn: number[];
  envelope: boolean;
  timeoutMs: number;
  retries: number;
  batch: BatchSettings;
}>;

export interface HttpCallInput {
  baseUrl: unknown;
  path: unknown;
  /** In upper case. */
  method: string;
  headers: unknown;
  cache: "auto" | number;
  http: HttpSettings;
  fields: Input;
  front: Front | undefined;
}

export const HTTP_RULES: Record<keyof HttpSettings, SettingRule> = {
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

export const BATCH_RULES: Record<keyof BatchSettings, SettingRule> = {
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

export function readCall(input: Input): HttpCallInput {
  return new CheckedInput(input);
}

/** A class, since it leads to the replies that a query shares: see `support/young.ts`. */
class CheckedInput implements HttpCallInput {
  readonly baseUrl;
  readonly path;
  readonly method;
  readonly headers;
  readonly cache;
  readonly http;
  readonly fields;
  readonly front;

  constructor(input: Input) {
    const { baseUrl, http } = input;
    // Without a base, `path` is the whole URL. A base that is wired but missing must not grant that.
    if (baseUrl == null && "baseUrl" in input) refuse(`"baseUrl" is ${baseUrl}, but must be an http or https URL`);
    this.baseUrl = baseUrl;
    this.path = input.path;
    this.method = methodOf(input.method);
    this.headers = input.headers;
    this.cache = cacheOf(input.cache);
    this.front = frontOf(http);
    this.http = this.front ? (http as HttpSettings) : httpOf(http);
    this.fields = fieldsOf(input);
    if (!this.front && this.http.batch && this.method !== "GET") refuse('"http.batch" works only with GET');
  }
}

const SETTINGS = new Set(["baseUrl", "path", "method", "headers", "cache", "http"]);

/** A rest pattern would be shorter, but V8 runs that in C++, at several times the cost. */
function fieldsOf(input: Input): Input {
  const fields: Input = {};
  for (const name of Object.keys(input)) if (!SETTINGS.has(name)) setOwn<unknown>(fields, name, input[name]);
  return fields;
}

export function frontOf(http: unknown): Front | undefined {
  return (http as { [FRONT]?: Front } | null | undefined)?.[FRONT];
}

export function isRead(method: string): boolean {
  return method === "GET" || method === "HEAD";
}

/** HTTP calls a method unsafe if it may change something. */
export function isUnsafeMethod(method: string): boolean {
  return !isRead(method) && method !== "OPTIONS";
}

/** A POST that is batched only looks rows up. */
export function isWriting({ method, http }: HttpCallInput): boolean {
  return isUnsafeMethod(method) && !http.batch;
}

export function isMissingRequired(http: HttpSettings, fields?: Input): boolean {
  return http.required?.some((name) => fieldOf({ fields, http }, name) == null) ?? false;
}

/** The value that a call sends under `name`, as a field or within `http`. */
export function fieldOf({ fields, http }: { fields?: Input; http: HttpSettings }, name: string): unknown {
  return memberOf(http.query, name) ?? memberOf(http.body, name) ?? memberOf(fields, name);
}

export function memberOf(holder: unknown, key: string): unknown {
  return isRecord(holder) && Object.hasOwn(holder, key) ? holder[key] : undefined;
}

/** `path` is dotted. A number in it may be an index, as in "errors.0.message". */
export function valueAt(root: unknown, path: string): unknown {
  const step = (holder: unknown, key: string): unknown =>
    Array.isArray(holder) && /^\d+$/.test(key) ? holder[Number(key)] : memberOf(holder, key);
  return path === "" ? root : path.split(".").reduce(step, root);
}

function methodOf(method: unknown): string {
  if (method == null || method === "GET") return "GET";
  return isText(method) && TOKEN.test(method) ? method.toUpperCase() : refuse('"method" must be an HTTP method');
}

export function cacheOf(cache: unknown): HttpCallInput["cache"] {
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
