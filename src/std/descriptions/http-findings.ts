/** The mistakes that the text of an `httpCall`'s input can show. */
import { quote } from "../../language/problem.js";
import { UNKNOWN, type KeyPath, type WiredObject } from "../../plan/analysis/wired-object.js";
import { isRecord } from "../../support/keys.js";
import { isRead } from "../http/settings.js";
import type { Hints, ToolFinding } from "./description.js";
import { HTTP, INPUTS, isSet, refusalOf, settingOf } from "./http-inputs.js";

const SETTINGS = Object.keys(INPUTS);

/** The setting that a key was probably meant to be, as `timeout` is in other clients. Keys are in lower case, without `_` or `-`. */
const MEANT = new Map<string, string>([
  ...SETTINGS.map((key) => [key.toLowerCase(), key] as const),
  ...Object.keys(HTTP).map((key) => [key.toLowerCase(), `http.${key}`] as const),
  ...Object.entries({
    timeout: "http.timeoutMs",
    retry: "http.retries",
    maxretries: "http.retries",
    params: "http.query",
    queryparams: "http.query",
    searchparams: "http.query",
    url: "baseUrl",
    uri: "baseUrl",
    host: "baseUrl",
    endpoint: "baseUrl",
    prefixurl: "baseUrl",
    cachettl: "cache",
    authorization: "headers.authorization",
    contenttype: "headers.content-type",
    useragent: "headers.user-agent",
    xapikey: "headers.x-api-key",
  }),
]);

const HEADER_NAME = /-|^(?:authorization|accept|cookie)$/i;

export function* findings(input: WiredObject, hints: Hints): Iterable<ToolFinding> {
  yield* misplacedKeys(input, hints);
  for (const [path, refusal] of refusals(input)) {
    if (refusal) yield { code: "wrong-setting", path, message: `This call always fails: ${refusal}` };
  }
  const holders = [[], ["http", "query"], ["http", "body"]];
  yield* unwiredFields(input, hints, ["http", "batch", "param"], holders);
  yield* unwiredFields(input, hints, ["http", "required"], holders);
  const queries = isRead(settingOf(input, "method") ?? "") ? [[], ["http", "query"]] : [["http", "query"]];
  yield* surprisesInUrl(input, hints, "path", queries);
  // "auto" is the default, so whoever spells it out expects replies to be stored.
  if (input.valueAt(["cache"]) === "auto" && input.keysAt(["headers"]).some((name) => /^authorization$/i.test(name))) {
    const cause = '"auto" stores a reply to "Authorization" only if the reply allows a shared cache to.';
    const message = `${cause} To store it anyway, give "cache" a number of seconds.`;
    yield { code: "unstored-reply", path: ["cache"], message };
  }
}

/** The keys that are sent as data: all beneath `holder`, less the settings if that is the input itself. */
function fieldsAt(input: WiredObject, holder: KeyPath): string[] {
  return input.keysAt(holder).filter((key) => holder.length > 0 || !SETTINGS.includes(key));
}

/** Any key that is no setting is sent as a field. Since an API may want a field of any name, most get only a note. */
function* misplacedKeys(input: WiredObject, hints: Hints): Iterable<ToolFinding> {
  const fields = fieldsAt(input, []);
  const place = isRead(settingOf(input, "method") ?? "GET") ? "in the URL" : "in the body";
  for (const key of fields) {
    const plain = key.toLowerCase().replace(/[_-]/g, "");
    const meant = MEANT.get(plain) ?? SETTINGS.find((setting) => hints.isOneSlipFrom(key, setting));
    const entry = meant && input.authorOf([key]);
    if (!meant || !entry) continue;

    const subkeys = input.keysAt([key]);
    const isObject = subkeys.length > 0 || hints.givesObject(entry);
    const isTaken = input.authorOf(meant.split(".")) !== undefined;
    let severity: ToolFinding["severity"] = isTaken ? undefined : "info";
    if (meant === "headers") {
      severity = subkeys.some((name) => HEADER_NAME.test(name)) ? "warning" : isObject ? "info" : severity;
    } else if (meant === "baseUrl" && !isTaken) {
      const isRelative = input.valueAt(["path"]) === undefined || input.textAt(["path"])?.startsWith("/");
      const lacksHost = isRelative && input.valueAt(["baseUrl"]) === undefined;
      severity = lacksHost ? "warning" : plain === "baseurl" ? "info" : undefined;
    } else if (meant === "baseUrl" && key === "baseURL") severity = "info";
    else if (meant === "http.nullOn") severity = "warning";
    // A comment has a `body` beside its other fields, and a search has a `query`.
    else if (meant === "http.body" && !isObject && fields.length > 1) severity = undefined;
    else if ((meant === "http.query" || meant === "http.batch") && !isObject) severity = undefined;

    const message = `${quote(key)} is no setting, so it is sent as a field, ${place}. Did you mean ${quote(meant)}?`;
    if (severity) yield { code: "misplaced-setting", path: [key], message, severity };
  }
}

/**
 * Puts the settings to `httpCall`'s own reader one at a time, so that each refusal has its place in the text.
 * A value that isn't known is replaced by one that the reader accepts.
 */
function* refusals(input: WiredObject): Iterable<[KeyPath, string | undefined]> {
  const known = (...path: string[]): unknown => (input.valueAt(path) === UNKNOWN ? null : input.valueAt(path));
  const batch = { param: "id", key: "id" };
  for (const key of ["method", "cache", "http"]) yield [[key], refusalOf({ [key]: known(key) })];
  for (const key of input.keysAt(["http"])) {
    const value = known("http", key);
    yield [["http", key], refusalOf({ http: { [key]: key === "batch" && isRecord(value) ? batch : value } })];
  }
  for (const key of input.keysAt(["http", "batch"])) {
    const path = ["http", "batch", key];
    yield [path, refusalOf({ http: { batch: { ...batch, [key]: known(...path) ?? batch[key as never] } } })];
  }

  const method = settingOf(input, "method");
  if (isRecord(known("http", "batch"))) {
    const given = Object.entries(batch).filter(([key]) => input.valueAt(["http", "batch", key]) != null);
    yield [["http", "batch"], refusalOf({ method, http: { batch: Object.fromEntries(given) } })];
  }
  if (method && isRead(method) && isSet(input, ["http", "body"])) {
    yield [["http", "body"], `a ${method} request cannot have "http.body". Set "method", or use "http.query".`];
  }
}

/** The setting at `path` names fields beneath `holders`, without which no request is ever sent. */
export function* unwiredFields(
  input: WiredObject,
  hints: Hints,
  path: KeyPath,
  holders: KeyPath[],
): Iterable<ToolFinding> {
  for (const name of [input.valueAt(path)].flat()) {
    if (typeof name !== "string" || holders.some((holder) => input.valueAt([...holder, name]) !== undefined)) continue;
    const cause = `${quote(path.join("."))} names the field ${quote(name)}, which nothing wires, so no request is sent.`;
    const near = hints.suggest(name, () => holders.flatMap((holder) => fieldsAt(input, holder)));
    yield { code: "unwired-field", path, message: `${cause} ${near || "Wire that field, or name one that is wired."}` };
  }
}

/** The path is under `pathKey`, and the parameters are beneath `holders`. */
export function* surprisesInUrl(
  input: WiredObject,
  { inputName }: Hints,
  pathKey: string,
  holders: KeyPath[],
): Iterable<ToolFinding> {
  const [base = "", route = ""] = [input.textAt(["baseUrl"]), input.textAt([pathKey])];
  if (/^[:;.](?!\.?\/)/.test(route) && !base.endsWith("/")) {
    const cure = `If you want none, move the last segment of "baseUrl" into ${quote(pathKey)}.`;
    const message = `A slash is put between "baseUrl" and ${quote(route)}. ${cure}`;
    yield { code: "slash-in-url", path: [pathKey], message };
  }
  const variable = /\/:(\w+)/.exec(route)?.[1];
  if (variable) {
    const message = `${quote(`:${variable}`)} is sent as it is written. Wire a template, as in "/items/{${inputName}.${variable}}".`;
    yield { code: "literal-placeholder", path: [pathKey], message };
  }

  const written = [route, base].flatMap((text) => [...new URLSearchParams(/\?(.*)/s.exec(text)?.[1]).keys()]);
  for (const path of holders.flatMap((holder) => fieldsAt(input, holder).map((key) => [...holder, key]))) {
    const [key, value] = [path.at(-1)!, input.valueAt(path)];
    if (written.includes(key) && value !== null) {
      const cause = `The URL already has the parameter ${quote(key)}, so both values are sent.`;
      const message = `${cause} Take it out of the URL, and give a default with "??".`;
      yield { code: "repeated-parameter", path, message };
    }
    if (Array.isArray(value) && value.includes(null)) {
      const cause = `The nulls of ${quote(key)} are left out of the URL, so later elements move up.`;
      yield { code: "null-in-list", path, message: `${cause} Write "" to keep a place.` };
    }
  }
}
