/** The credentials in an input of `std.rest`, which neither a trace nor a client may see. */
import { isRecord } from "../../support/keys.js";
import { namesSecret, REDACTED, redactText } from "../../support/secrets.js";
import type { Input } from "../builtin.js";
import { requestHeadersOf } from "../http/request/headers.js";
import type { HttpInput, RestInput } from "./input.js";

/** A shorter text is likely to be in a message by chance. */
const SHORTEST_SECRET = 4;
const HARMLESS_HEADER = /^(?:accept(?:-\w+)?|content-\w+|user-agent)$/i;

/** Longest first, so that one which holds another is hidden whole. */
export function secretsSentBy({ headers }: HttpInput, { auth, query, cookies }: RestInput): string[] {
  const named = Object.entries({ ...query, ...auth, ...requestHeadersOf(headers) }).filter(([name]) =>
    namesSecret(name),
  );
  return [...named, ...Object.entries(cookies ?? {})]
    .flatMap(([, value]) => (typeof value === "string" ? value.replace(/^(?:Bearer|Basic) /i, "") : []))
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .sort((a, b) => b.length - a.length);
}

/** `copy` is the trace's own copy of the input. A credential may go in a header of any name. */
export function withoutCredentials(copy: unknown): unknown {
  if (!isRecord(copy)) return copy;
  const { headers, cookies, auth } = copy;
  return {
    ...(withoutNamedSecrets(copy) as Input),
    ...(isRecord(headers) && { headers: hiding(headers, (name) => !HARMLESS_HEADER.test(name)) }),
    ...(isRecord(cookies) && { cookies: hiding(cookies, () => true) }),
    ...(isRecord(auth) && { auth: hiding(auth, (name) => name !== "tokenUrl" && name !== "scope") }),
  };
}

function hiding(members: Input, isSecret: (name: string) => boolean): Input {
  const shown = (name: string, value: unknown): unknown =>
    value != null && isSecret(name) ? REDACTED : withoutNamedSecrets(value);
  return Object.fromEntries(Object.entries(members).map(([name, value]) => [name, shown(name, value)]));
}

function withoutNamedSecrets(value: unknown): unknown {
  if (typeof value === "string") return redactText(value, () => undefined);
  if (Array.isArray(value)) return value.map(withoutNamedSecrets);
  return isRecord(value) && !(value instanceof Date) ? hiding(value, namesSecret) : value;
}
