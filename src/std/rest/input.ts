/** The closed input of `std.rest`: what each key takes, and the input for `httpCall` that it stands for. */
import { didYouMean } from "../../support/did-you-mean.js";
import { isRecord } from "../../support/keys.js";
import type { Input } from "../builtin.js";
import { refuse } from "../http/errors.js";
import type { ReplyFormat } from "../http/front.js";
import { requestHeadersOf, withCookies } from "../http/request/headers.js";
import { checkMembers } from "../http/request/values.js";
import { isText, OBJECT, problemWith, TEXT, wholeNumber, type SettingRule } from "../http/rules.js";
import { BATCH_RULES, cacheOf, HTTP_RULES, isRead, type HttpSettings } from "../http/settings.js";
import { COUNT, PAGING_RULES } from "../paging/settings.js";

export const VERBS = ["get", "head", "post", "put", "patch", "delete", "options"] as const;
export type Verb = (typeof VERBS)[number];

export type Auth = Partial<
  Record<"bearer" | "user" | "password" | "tokenUrl" | "clientId" | "clientSecret" | "scope", unknown>
>;

export interface RestInput extends HttpSettings, Partial<Record<Verb, unknown>> {
  baseUrl?: unknown;
  headers?: unknown;
  cookies?: Input | null;
  cache?: unknown;
  reply?: ReplyFormat | null;
  errors?: { message?: string | null; code?: string | null } | null;
  auth?: Auth | null;
  limit?: { concurrency?: number | null; perSecond?: number | null } | null;
  paging?: unknown;
  connection?: unknown;
  all?: unknown;
}

/** The input of `httpCall`, as a user's replacement of it sees it. */
export interface HttpInput extends Input {
  method: string;
  http: HttpSettings;
}

/** What reads the value checks it. */
const ANY: SettingRule = ["", () => true];
const CREDENTIAL: SettingRule = ["a string", (value) => ["string", "number", "bigint"].includes(typeof value)];

const ARRAY_STYLES: unknown[] = ["repeat", "comma", "brackets", "space", "pipe"];
const REPLY_FORMATS: unknown[] = ["json", "text", "base64", "ndjson", "none"];

const isTexts = (value: unknown): boolean => isText(value) || (Array.isArray(value) && value.every(isText));

const RULES: Record<keyof RestInput, SettingRule> = {
  ...(Object.fromEntries(VERBS.map((verb) => [verb, ANY])) as Record<Verb, SettingRule>),
  baseUrl: ANY,
  headers: ANY,
  cookies: OBJECT,
  ...HTTP_RULES,
  arrays: [
    '"repeat", "comma", "brackets", "space" or "pipe", or an object of these by parameter',
    (value) =>
      (isRecord(value) ? Object.values(value) : [value]).every(
        (style) => style == null || ARRAY_STYLES.includes(style),
      ),
  ],
  cache: ANY,
  reply: ['"json", "text", "base64", "ndjson" or "none"', (value) => REPLY_FORMATS.includes(value)],
  errors: OBJECT,
  auth: OBJECT,
  limit: OBJECT,
  paging: OBJECT,
  connection: OBJECT,
  all: COUNT,
};

const MEMBER_RULES: Partial<Record<string, Record<string, SettingRule>>> = {
  errors: { message: TEXT, code: TEXT },
  paging: PAGING_RULES,
  auth: {
    bearer: CREDENTIAL,
    user: CREDENTIAL,
    password: CREDENTIAL,
    tokenUrl: ["an http or https URL", (value) => isText(value) || value instanceof URL],
    clientId: CREDENTIAL,
    clientSecret: CREDENTIAL,
    scope: ["a string or a list of them", isTexts],
  },
  batch: { ...BATCH_RULES, key: ["a path or a list of them", isTexts] },
  limit: {
    concurrency: wholeNumber(1),
    perSecond: ["a number above 0", (value) => Number.isFinite(value) && (value as number) > 0],
  },
};

/** Keys of `httpCall` and of other clients, which are too unlike ours for a guess by spelling. */
const ADVICE = new Map([
  ["path", 'The path goes under its method, as in get: "/users".'],
  ["method", 'The path goes under its method, as in post: "/users".'],
  ["url", 'Give "baseUrl", and the path under its method, as in get: "/users".'],
  ["http", 'Settings such as "query" and "timeoutMs" need no "http." before them.'],
  ["params", 'Did you mean "query"?'],
  ["timeout", 'Did you mean "timeoutMs"?'],
  ["retry", 'Did you mean "retries"?'],
]);

/** What is wrong with one key of the input and its value, if anything. Null stands for the default. */
export function problemOfSetting(key: string, value: unknown): string | undefined {
  if (!Object.hasOwn(RULES, key)) {
    const advice = ADVICE.get(key) ?? didYouMean(key, Object.keys(RULES));
    return `unknown key "${key}". ${advice || 'A parameter goes in "query", and a field of the body in "body".'}`;
  }
  if (value == null) return undefined;
  const [expected, accepts] = RULES[key as keyof RestInput];
  if (!accepts(value)) return `"${key}" must be ${expected}`;
  const members = MEMBER_RULES[key];
  return members && problemWith(value, key, members);
}

export function problemOfVerbs(given: readonly string[]): string | undefined {
  if (given.length > 1) return `a call has one method, but both "${given[0]}" and "${given[1]}" are given`;
  return given.length === 0
    ? 'the path must be given as "get", "head", "post", "put", "patch", "delete" or "options"'
    : undefined;
}

export function problemOfBatch(verb: Verb, { param, key }: { param?: unknown; key?: unknown }): string | undefined {
  if (verb !== "get" && verb !== "post") return '"batch" works only with "get" and "post"';
  return param && key && !(Array.isArray(key) && key.length === 0) ? undefined : '"batch" needs "param" and "key"';
}

export const UNTYPED_STRING_BODY = 'a string "body" needs the header "content-type"';

export function verbsOf(input: RestInput): Verb[] {
  return VERBS.filter((verb) => input[verb] != null);
}

export function checkInput(input: unknown): asserts input is RestInput {
  if (!isRecord(input)) refuse("the input must be an object");
  for (const key of Object.keys(input)) {
    const problem = problemOfSetting(key, input[key]);
    if (problem) refuse(problem);
  }
  const { batch, body, headers, query, reply, auth, cache } = input as RestInput;
  const verbs = verbsOf(input);
  const problem = problemOfVerbs(verbs) ?? (batch && problemOfBatch(verbs[0]!, batch));
  if (problem) refuse(problem);
  if (batch && (reply === "text" || reply === "base64" || reply === "none"))
    refuse(`"batch" cannot find rows in a "${reply}" reply`);
  if (isText(body) && !requestHeadersOf(headers)["content-type"]) refuse(UNTYPED_STRING_BODY);
  if (query) checkMembers(query, "query");
  if (auth) checkMembers(auth, "auth");
  cacheOf(cache);
}

/** Only what is given is passed on, so that a mock of `httpCall` sees an input such as a person would write. */
export function httpInputOf(input: RestInput): HttpInput {
  const verb = VERBS.find((each) => input[each] != null)!;
  const call: HttpInput = { method: verb.toUpperCase(), path: input[verb], http: httpSettingsOf(input) };
  if ("baseUrl" in input) call.baseUrl = input.baseUrl;
  if (input.headers != null) call.headers = input.headers;
  if (input.cookies) call.headers = withCookies(input.headers, input.cookies);
  if (input.cache != null && isRead(call.method)) call.cache = input.cache;
  return call;
}

/** A loop over the names would be shorter, but to look for an absent key by a variable is many times as slow. */
function httpSettingsOf(input: RestInput): HttpSettings {
  const { arrays, query, body, required, nullOn, envelope, timeoutMs, retries, batch } = input;
  const http: HttpSettings = { arrays: arrays ?? "repeat" };
  if (query !== undefined) http.query = query;
  if (body !== undefined) http.body = body;
  if (required !== undefined) http.required = required;
  if (nullOn !== undefined) http.nullOn = nullOn;
  if (envelope !== undefined) http.envelope = envelope;
  if (timeoutMs !== undefined) http.timeoutMs = timeoutMs;
  if (retries !== undefined) http.retries = retries;
  if (batch !== undefined) http.batch = batch;
  return http;
}
