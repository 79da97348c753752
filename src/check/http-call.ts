/** All that the check knows of `httpCall`'s input. The rules ask this file, and name no setting themselves. */
import { isInputObjectType } from "graphql";
import type * as ast from "../language/ast.js";
import { quote } from "../language/problem.js";
import type { Node } from "../language/tree.js";
import { readCall, type HttpSettings as RuntimeSettings } from "../std/http/settings.js";
import { std } from "../std/index.js";
import { entryOf } from "../support/collections.js";
import { isRecord } from "../support/keys.js";
import { isArguments } from "./facts/argument-types.js";
import type { CheckContext } from "./context.js";
import type { FindingCode, Severity } from "./finding.js";
import { isOneSlipFrom } from "./spelling.js";
import type { Entry, Layers, Path, ToolInput } from "./facts/tool-input.js";
import type { Handle, WiringIndex } from "./facts/wiring.js";
import { constantOf } from "./facts/tool-input.js";
import { writesOf, type WriteLine } from "../plan/expressions/objects.js";

export const HOST_KEY = "baseUrl";

const SETTINGS = [HOST_KEY, "path", "method", "headers", "cache", "http"];
const HTTP_SETTINGS = [
  "query",
  "body",
  "arrays",
  "required",
  "nullOn",
  "envelope",
  "timeoutMs",
  "retries",
  "batch",
] as const satisfies (keyof RuntimeSettings)[];
const OBJECT_SETTINGS = ["headers", "http", "http.query", "http.body", "http.batch"];

// Which tools it is about

/** Whether the handle calls `std.httpCall`, or a function that `createHttpCall` made. */
export function isHttpCall(context: CheckContext, handle: Handle): boolean {
  const { urlPaths, requestOf } = context.functionOf(handle)?.bridge ?? {};
  return urlPaths !== undefined && requestOf === std.httpCall.bridge.requestOf;
}

/** A tool that is given a `baseUrl` is most likely `httpCall` inside a wrapper, which the check can't look into. */
export function mayBeHttpCall(context: CheckContext, handle: Handle): boolean {
  return isHttpCall(context, handle) || context.httpSettingsOf(handle).hasBaseUrl === true;
}

/** The keys whose text becomes part of the URL. */
export function urlKeysOf(context: CheckContext, handle: Handle): readonly string[] {
  const declared = context.functionOf(handle)?.bridge?.urlPaths;
  return [HOST_KEY, ...(declared ?? (mayBeHttpCall(context, handle) ? ["path"] : []))];
}

// What a handle's calls do

/** What a handle's tool blocks and wires say about an HTTP request. */
export interface HttpSettings {
  hasBaseUrl?: boolean;
  /** Its method is wired, and not to the constant GET or HEAD. */
  mayWrite?: boolean;
  /** `http.batch` is wired, or `http` is wired to data that may hold it. */
  mayBatch?: boolean;
}

/** Reads each tool block and each handle once, however often they are used. */
export function httpSettingsReader(wiring: WiringIndex): (handle: Handle) => HttpSettings {
  const ofBlocks = new Map<ast.ToolBlock, HttpSettings>();
  const ofHandles = new Map<Handle, HttpSettings>();
  const ofBlock = (block: ast.ToolBlock): HttpSettings =>
    entryOf(ofBlocks, block, () => settingsIn(writesOf(wiring.resultOf(block))));
  return (handle) =>
    entryOf(ofHandles, handle, () => {
      const blocks = handle.meaning?.kind === "tool" ? handle.meaning.blocks : [];
      const layers = [...blocks.map(ofBlock), settingsIn(writesOf(handle.writings))];
      return layers.reduce((earlier, later) => ({ ...earlier, ...later }));
    });
}

function settingsIn(writes: WriteLine[]): HttpSettings {
  const settings: HttpSettings = {};
  for (const { path, statement } of writes) {
    const [key, subkey] = path;
    const constant = constantOf(statement.value);
    if (key === "baseUrl") settings.hasBaseUrl = true;
    if (key === "method") settings.mayWrite = typeof constant !== "string" || !/^(?:GET|HEAD)$/i.test(constant);
    if (key !== "http") continue;
    const mayHoldBatch = constant === undefined || (isRecord(constant) && "batch" in constant);
    if (subkey === "batch" || (subkey === undefined && mayHoldBatch)) settings.mayBatch = true;
  }
  return settings;
}

/** Whether the call's method changes something and its `cache` is a number of seconds, or may be so. */
export function cachesWrite({ layers }: ToolInput): "yes" | "perhaps" | "no" {
  const method = methodOf(layers);
  const cache = layers.constantAt(["cache"]);
  const isCached = cache === undefined ? layers.authorOf(["cache"]) !== undefined : Number(cache) > 0;
  if (!isCached || !layers.authorOf(["method"]) || /^(?:GET|HEAD|OPTIONS|TRACE)$/.test(method ?? "")) return "no";
  return method === undefined || cache === undefined ? "perhaps" : "yes";
}

/** Whether a wire to this path of the input hands over a credential, as a token that another call fetched is. */
export function isCredentialPath([key = ""]: Path): boolean {
  return key === "headers" || /token/i.test(key);
}

export const CACHE_CURE = 'set "cache" to 0';
export const NOT_FOUND_CURE = '"http.nullOn = [404]"';

/** The setting by which the call gives null in place of a reply, if it has one. */
export function nullingSettingOf({ layers }: ToolInput): string | undefined {
  const key = ["nullOn", "required"].find((name) => isSet(layers, ["http", name]));
  return key && `http.${key}`;
}

/** Whether a 404 is a failure. A batch finds no row instead, and an envelope takes any status. */
export function failsIfNotFound({ layers }: ToolInput): boolean {
  return !["nullOn", "envelope", "batch"].some((key) => layers.mayHave(["http", key]));
}

/** The keys of the result, if the settings decide them. */
export function resultKeysOf({ layers }: ToolInput): string[] | undefined {
  const isEnveloped = layers.constantAt(["http", "envelope"]) === true && !layers.mayHave(["http", "batch"]);
  return isEnveloped ? ["status", "headers", "setCookies", "body"] : undefined;
}

// What a client must not set

/** A setting, and an entry that hands over an object from which that setting is taken. */
export interface Opening {
  /** What messages call the setting. */
  name: string;
  entry: Entry;
  /** Where the setting is in the entry's value. */
  path: Path;
  severity: Severity;
}

/** No input type has a field of this name, so only a scalar such as `JSON` supplies it. */
const ANY_KEY = "*";
const CREDENTIAL_HEADERS = ["authorization", "Authorization", "cookie", "Cookie"];

/** A wire that names a setting, such as `api.method <- i.verb`, is its author's choice and no opening. */
export function openingsOf(context: CheckContext, { handle, layers }: ToolInput): Opening[] {
  const at = (path: Path, severity: Severity, name = path.join(".")): Opening[] =>
    layers
      .writersOf(path, OBJECT_SETTINGS.includes(name))
      .filter((entry) => entry.path.length === path.length - 1)
      .map((entry) => ({ name, entry, path: path.slice(-1), severity }));

  const urlKeys = urlKeysOf(context, handle);
  if (!mayBeHttpCall(context, handle)) return urlKeys.flatMap((key) => at([key], "warning"));

  const isCertain = isHttpCall(context, handle);
  const severityOf = (path: Path): Severity =>
    isCertain || urlKeys.includes(path[0]!) || layers.authorOf(path) ? "error" : "info";
  const headers = [...new Set([...CREDENTIAL_HEADERS, ...layers.keysAt(["headers"])])];
  const paths = [
    ...[...new Set([...urlKeys, ...SETTINGS])].map((key) => [key]),
    ...HTTP_SETTINGS.map((key) => ["http", key]),
  ];
  const wholeHeaders = layers.writersOf(["headers"], true).filter((entry) => entry.path.length === 1);
  return [
    ...paths.flatMap((path) => at(path, severityOf(path))),
    ...at(["headers", ANY_KEY], "error", "headers"),
    ...headers.flatMap((name) => at(["headers", name], "error")),
    // An input type lists the headers that it sets, so they may well be meant.
    ...wholeHeaders.map((entry): Opening => ({ name: "headers", entry, path: [], severity: "info" })),
  ];
}

export const OPENING_CURE = 'Wire the fields one by one, or wire the object to "http.body" or "http.query".';

/** The terms whose text is sent as a document: a whole body, or the `query` of what may be a GraphQL request. */
export function documentTermsOf({ layers }: ToolInput, place: "body" | "query"): Node[] {
  const paths = place === "body" ? [["http", "body"]] : [["query"], ["http", "body", "query"]];
  return paths.flatMap((path) =>
    layers.writersOf(path).flatMap((entry) => (entry.path.length === path.length ? entry.terms : [])),
  );
}

export const ENCODING_CURE = 'Wire the values as fields, or as members of "http.body", and they are encoded.';

// Slips

export interface Slip {
  code: FindingCode;
  entry: Entry;
  message: string;
  severity?: Severity;
}

export function slipsIn(context: CheckContext, { handle, layers }: ToolInput): Slip[] {
  if (!mayBeHttpCall(context, handle)) return [];
  const misplaced = misplacedSettings(context, layers);
  if (!isHttpCall(context, handle)) return misplaced.map((slip) => ({ ...slip, severity: "info" }));
  const certain = [...refusedSettings(layers), ...unwiredFields(context, layers)];
  return [...misplaced, ...certain, ...surprisesInUrl(layers), ...unstoredReplies(layers)];
}

/** By a key in lower case and without `_` or `-`, the setting that it is or that other HTTP clients call so. */
const MEANT = new Map<string, string>([
  ...SETTINGS.map((key) => [key.toLowerCase(), key] as const),
  ...HTTP_SETTINGS.map((key) => [key.toLowerCase(), `http.${key}`] as const),
  ...Object.entries({
    timeout: "http.timeoutMs",
    retry: "http.retries",
    maxretries: "http.retries",
    params: "http.query",
    queryparams: "http.query",
    searchparams: "http.query",
    url: HOST_KEY,
    uri: HOST_KEY,
    host: HOST_KEY,
    endpoint: HOST_KEY,
    prefixurl: HOST_KEY,
    cachettl: "cache",
    authorization: "headers.authorization",
    contenttype: "headers.content-type",
    useragent: "headers.user-agent",
    xapikey: "headers.x-api-key",
  }),
]);

const HEADER_NAME = /-|^(?:authorization|accept|cookie)$/i;

/** Any key that is no setting is sent as a field. Since an API may want a field of any name, most get only a note. */
function misplacedSettings(context: CheckContext, layers: Layers): Slip[] {
  const fields = layers.keysAt([]).filter((key) => !SETTINGS.includes(key));
  const place = /^(?:GET|HEAD)$/.test(methodOf(layers) ?? "GET") ? "in the URL" : "in the body";
  return fields.flatMap((key) => {
    const plain = key.toLowerCase().replace(/[_-]/g, "");
    const meant = MEANT.get(plain) ?? SETTINGS.find((setting) => isOneSlipFrom(key, setting));
    const entry = meant && layers.authorOf([key]);
    if (!meant || !entry) return [];

    const subkeys = layers.keysAt([key]);
    const isObject = subkeys.length > 0 || entry.terms.some((term) => isObjectArgument(context, term));
    const isTaken = layers.authorOf(meant.split(".")) !== undefined;
    let severity: Severity | undefined = isTaken ? undefined : "info";
    if (meant === "headers") {
      severity = subkeys.some((name) => HEADER_NAME.test(name)) ? "warning" : isObject ? "info" : severity;
    } else if (meant === HOST_KEY && !isTaken) {
      const path = textOf(layers, "path");
      const lacksHost = !layers.mayHave([HOST_KEY]) && (!layers.mayHave(["path"]) || path?.startsWith("/"));
      severity = lacksHost ? "warning" : plain === "baseurl" ? "info" : undefined;
    } else if (meant === HOST_KEY && key === "baseURL") severity = "info";
    else if (meant === "http.nullOn") severity = "warning";
    // A comment has a `body` beside its other fields, and a search has a `query`.
    else if (meant === "http.body" && !isObject && fields.length > 1) severity = undefined;
    else if ((meant === "http.query" || meant === "http.batch") && !isObject) severity = undefined;

    const message = `${quote(key)} is no setting, so it is sent as a field, ${place}. Did you mean ${quote(meant)}?`;
    return severity ? { code: "misplaced-setting", entry, message, severity } : [];
  });
}

function isObjectArgument({ argumentTypes }: CheckContext, term: Node): boolean {
  const type = term.kind === "reference" && argumentTypes.typeOf(term);
  return Boolean(type && (isArguments(type) || isInputObjectType(type)));
}

/** Each setting is put to `httpCall`'s own reader, so the two can't disagree. Null stands for a value that isn't known. */
function refusedSettings(layers: Layers): Slip[] {
  const slips: Slip[] = [];
  const refuse = (path: Path, problem: string | undefined): void => {
    const entry = problem !== undefined && layers.authorOf(path);
    if (entry) slips.push({ code: "wrong-setting", entry, message: `This call always fails: ${problem}` });
  };
  const valueAt = (...path: string[]): unknown => layers.constantAt(path) ?? null;
  const batch = { param: "id", key: "id" };

  for (const key of ["method", "cache"]) refuse([key], problemWith({ [key]: valueAt(key) }));
  if (!isRecord(valueAt("http"))) refuse(["http"], problemWith({ http: valueAt("http") }));
  for (const key of layers.keysAt(["http"])) {
    const value = valueAt("http", key);
    refuse(["http", key], problemWith({ http: { [key]: key === "batch" && isRecord(value) ? batch : value } }));
  }
  for (const key of layers.keysAt(["http", "batch"])) {
    const path = ["http", "batch", key];
    refuse(path, problemWith({ http: { batch: { ...batch, [key]: valueAt(...path) ?? batch[key as never] } } }));
  }

  const method = methodOf(layers);
  if (layers.keysAt(["http", "batch"]).some((key) => isSet(layers, ["http", "batch", key]))) {
    const given = Object.entries(batch).filter(([key]) => layers.mayHave(["http", "batch", key]));
    refuse(["http", "batch"], problemWith({ method, http: { batch: Object.fromEntries(given) } }));
  }
  if ((method === "GET" || method === "HEAD") && isSet(layers, ["http", "body"])) {
    refuse(["http", "body"], `a ${method} request cannot have "http.body". Set "method", or use "http.query".`);
  }
  return slips;
}

function problemWith(input: Record<string, unknown>): string | undefined {
  try {
    readCall(input);
    return undefined;
  } catch (error) {
    return (error as Error).message.replace(/^httpCall\b[^:"]*: /, "").replace(/(?<![.?])$/, ".");
  }
}

/** `http.batch.param` and `http.required` name fields, and without those no request is ever sent. */
function unwiredFields(context: CheckContext, layers: Layers): Slip[] {
  const holders = [[], ["http", "query"], ["http", "body"]];
  const fields = (): string[] =>
    holders.flatMap((path) => layers.keysAt(path)).filter((key) => !SETTINGS.includes(key));
  return [
    ["http", "batch", "param"],
    ["http", "required"],
  ].flatMap((path) =>
    [layers.constantAt(path)].flat().flatMap((name): Slip | [] => {
      if (typeof name !== "string" || holders.some((holder) => layers.mayHave([...holder, name]))) return [];
      const cause = `${quote(path.join("."))} names the field ${quote(name)}, which nothing wires, so no request is sent.`;
      const cure = context.suggest(name, fields) || "Wire that field, or name one that is wired.";
      return { code: "unwired-field", entry: layers.authorOf(path)!, message: `${cause} ${cure}` };
    }),
  );
}

function surprisesInUrl(layers: Layers): Slip[] {
  const slips: Slip[] = [];
  const add = (code: FindingCode, path: Path, message: string): void => {
    const entry = layers.authorOf(path);
    if (entry) slips.push({ code, entry, message });
  };
  const path = textOf(layers, "path") ?? "";
  const base = textOf(layers, HOST_KEY);
  if (/^[:;.](?!\.?\/)/.test(path) && !base?.endsWith("/")) {
    const cause = `A slash is put between "baseUrl" and ${quote(path)}.`;
    add("slash-in-url", ["path"], `${cause} If you want none, move the last segment of "baseUrl" into "path".`);
  }
  const variable = /\/:(\w+)/.exec(path);
  if (variable) {
    const cure = `Wire a template, as in "/items/{i.${variable[1]!}}".`;
    add("literal-placeholder", ["path"], `${quote(`:${variable[1]!}`)} is sent as it is written. ${cure}`);
  }

  const holders = /^(?:GET|HEAD)$/.test(methodOf(layers) ?? "") ? [[], ["http", "query"]] : [["http", "query"]];
  const written = [path, base ?? ""].flatMap((text) => [...new URLSearchParams(/\?(.*)/s.exec(text)?.[1]).keys()]);
  for (const holder of holders) {
    for (const key of layers.keysAt(holder).filter((name) => holder.length > 0 || !SETTINGS.includes(name))) {
      const value = layers.constantAt([...holder, key]);
      if (written.includes(key) && value !== null) {
        const cause = `The URL already has the parameter ${quote(key)}, so both values are sent.`;
        add("repeated-parameter", [...holder, key], `${cause} Take it out of the URL, and give a default with "??".`);
      }
      if (Array.isArray(value) && value.includes(null)) {
        const cause = `The nulls of ${quote(key)} are left out of the URL, so later elements move up.`;
        add("null-in-list", [...holder, key], `${cause} Write "" to keep a place.`);
      }
    }
  }
  return slips;
}

/** `"auto"` is the default, so whoever spells it out expects replies to be stored. */
function unstoredReplies(layers: Layers): Slip[] {
  const isAuthorized = layers.keysAt(["headers"]).some((name) => name.toLowerCase() === "authorization");
  if (layers.constantAt(["cache"]) !== "auto" || !isAuthorized) return [];
  const cause = '"auto" stores a reply to "Authorization" only if the reply allows a shared cache to.';
  const message = `${cause} To store it anyway, give "cache" a number of seconds.`;
  return [{ code: "unstored-reply", entry: layers.authorOf(["cache"])!, message }];
}

/** In upper case, or `undefined` if the text doesn't decide it. */
function methodOf(layers: Layers): string | undefined {
  const method = layers.mayHave(["method"]) ? layers.constantAt(["method"]) : null;
  return method === null ? "GET" : typeof method === "string" ? method.toUpperCase() : undefined;
}

function isSet(layers: Layers, path: Path): boolean {
  return layers.authorOf(path) !== undefined && layers.constantAt(path) !== null;
}

/** A setting's constant text, or that of its template with `{}` for each placeholder. */
function textOf(layers: Layers, key: string): string | undefined {
  const constant = layers.constantAt([key]);
  if (typeof constant === "string") return constant;
  const [term] = layers.writersOf([key])[0]?.terms ?? [];
  if (term?.kind !== "template") return undefined;
  return term.parts.map((part) => (typeof part === "string" ? part : "{}")).join("");
}
