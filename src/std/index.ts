import type { Tool } from "../runtime/calls/tool.js";
import { audit } from "./audit.js";
import { classic } from "./classic.js";
import { createHttpCall } from "./http/http-call.js";
import { header } from "./links.js";
import { createRest } from "./rest/rest.js";
import { date } from "./data/dates.js";
import { base64, file, json, xml } from "./data/encodings.js";
import { arr } from "./data/lists.js";
import { num } from "./data/numbers.js";
import { obj } from "./data/objects.js";
import { relay } from "./data/relay.js";
import { str } from "./data/strings.js";
import { table } from "./data/tables.js";

export { redisCacheStore, type CacheStore } from "./http/cache/stores.js";
export { UpstreamError } from "./http/errors.js";
export type { HttpCallOptions } from "./http/options.js";
export { createHttpCall };

const data = { str, arr, obj, num, table, json, base64, xml, date, file, relay };
const httpCall = createHttpCall();
const rest = createRest(httpCall as Tool);

/** The standard library. Each tool can also be called directly. */
export const std = { ...data, header, audit, httpCall, rest, ...classic };

/** The tools that every run has unless the caller replaces them. */
export const builtinTools = { std };
