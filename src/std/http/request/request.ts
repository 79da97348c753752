/** Turns a call into what is sent. */
import type { Exchange } from "../../../runtime/calls/call-details.js";
import type { ExchangeLog } from "../exchange-log.js";
import { isRecord, setOwn } from "../../../support/keys.js";
import type { Input } from "../../builtin.js";
import type { Bytes } from "../reply/bytes.js";
import { refuse } from "../errors.js";
import { loadFile, mayBeFile } from "./files.js";
import { fetchHeadersOf, requestHeadersOf, type HeaderRecord } from "./headers.js";
import { JsonPart, multipartOf, withJsonParts } from "./multipart.js";
import type { Reply } from "../reply/reply.js";
import { isRead, type ArrayStyles, type HttpCallInput } from "../settings.js";
import { urlOf, type Address } from "./url.js";
import { checkMembers, jsonOf, pairsOf, queryOf } from "./values.js";

export interface Outgoing {
  method: string;
  url: Address;
  headers: HeaderRecord;
  /** Never a stream: it may be sent again, and it is part of the cache's key. */
  body?: string | Bytes;
  /** Whether the reply is wanted as bytes, even if it is text. */
  keepsBytes?: boolean;
  /** Present only if something listens. It also covers the requests that this one is redirected to. */
  log?: ExchangeLog;
}

interface Body {
  type: string;
  content: string | Bytes;
  /** Whether `type` holds a boundary, and so must replace a wired type. */
  isFramed?: boolean;
}

const FORM = "application/x-www-form-urlencoded";
const MULTIPART = "multipart/form-data";

/** All of the request but its body. */
export function headOf({ baseUrl, path, method, headers, fields, http, front }: HttpCallInput): Outgoing {
  if (isRead(method) && http.body != null) refuse(`a ${method} request cannot have "http.body"`);
  if (http.query) checkMembers(http.query, "http.query");
  const own = isRead(method) ? fields : {};
  const parameters = http.query ? withoutNulls(http.query, { ...own }) : own;
  const url = urlOf(baseUrl, path, queryOf(parameters, http.arrays ?? "comma"));
  return { method, url, headers: requestHeadersOf(headers), keepsBytes: front?.reply === "base64" };
}

/** What a listener is told of a request and, if one came, its reply. */
export function exchangeOf({ method, url, headers, body }: Outgoing, reply: Reply | undefined): Exchange {
  const exchange: Exchange = { method, url: url.href, headers, body, replyIdentity: reply?.headers };
  if (reply) exchange.reply = { status: reply.status, headers: fetchHeadersOf(reply.headers), text: reply.text };
  return exchange;
}

export async function withBody(head: Outgoing, call: HttpCallInput): Promise<Outgoing> {
  const wiredType = head.headers["content-type"];
  const body = await bodyOf(call, wiredType?.split(";")[0]!.trim().toLowerCase());
  if (!body) return head;
  const type = body.isFramed ? body.type : (wiredType ?? body.type);
  if (type.toLowerCase() === MULTIPART) refuse('a multipart form needs named fields, and "http.body" is not an object');
  return { ...head, headers: { ...head.headers, "content-type": type }, body: body.content };
}

async function bodyOf(
  { fields, http, front }: HttpCallInput,
  mediaType: string | undefined,
): Promise<Body | undefined> {
  const { body } = http;
  const members = withoutNulls(fields);
  const [firstField] = Object.keys(members);
  if (body === undefined && firstField === undefined) return undefined;

  const ready = await readyMade(body);
  if (!ready && (body === undefined || (isRecord(body) && typeof body.toJSON !== "function"))) {
    if (body) checkMembers(body, "http.body");
    const given = Object.entries(body ?? {}).filter(([, value]) => value !== undefined);
    return encode({ ...members, ...Object.fromEntries(given) }, mediaType, http.arrays ?? "comma", front !== undefined);
  }
  if (firstField !== undefined) {
    refuse(`the field "${firstField}" cannot join an "http.body" that is not an object; put it in "http.query"`);
  }
  if (!ready && (mediaType === FORM || mediaType === MULTIPART)) refuse("a form's body must be an object");
  return ready ?? jsonBody(body);
}

/** A body that says for itself how it is encoded. */
async function readyMade(body: unknown): Promise<Body | undefined> {
  if (typeof body === "string") return { type: "text/plain;charset=UTF-8", content: body };
  if (body instanceof URLSearchParams) return { type: FORM, content: body.toString() };
  if (isFormData(body)) return { ...(await multipartOf([...body])), isFramed: true };
  return mayBeFile(body) ? loadFile(body, "http.body") : undefined;
}

async function encode(
  members: Input,
  mediaType: string | undefined,
  arrays: ArrayStyles,
  hasJsonParts: boolean,
): Promise<Body> {
  if (mediaType === FORM) return { type: FORM, content: queryOf(members, arrays).replaceAll("%20", "+") };
  if (mediaType !== MULTIPART) return jsonBody(members);
  const isFile = (value: unknown): boolean => value instanceof JsonPart || mayBeFile(value);
  const pairs = pairsOf(hasJsonParts ? withJsonParts(members) : members, { arrays, escape: String, isFile });
  return { ...(await multipartOf(pairs)), isFramed: true };
}

function jsonBody(value: unknown): Body {
  return { type: "application/json", content: jsonOf(value, "http.body") };
}

/** Not `instanceof FormData`: Yoga has its own class. */
function isFormData(value: unknown): value is FormData {
  return isRecord(value) && typeof value.getAll === "function" && Symbol.iterator in value;
}

/** The members that are not null are added to `result`. */
function withoutNulls(fields: Input, result: Input = {}): Input {
  for (const [name, value] of Object.entries(fields)) if (value != null) setOwn<unknown>(result, name, value);
  return result;
}
