/**
 * Keeps credentials out of logs. A credential can have any name, so this goes by where a value came from: all that the
 * wiring reads from the context counts, but for the base URL, and so do a call's headers and query.
 * They are searched only when there is something to log.
 */
import { isHeaders } from "../../support/headers.js";
import { isRecord } from "../../support/keys.js";
import { percentEncode } from "../../support/percent-encode.js";
import { namesHeaders, namesSecret, REDACTED, redactText } from "../../support/secrets.js";
import type { Waits } from "../scheduler/awaiting.js";
import type { Run } from "../run.js";
import type { Session } from "../session.js";

/** A shorter text is likely to be found by chance: `limit=10` must not hide the 10 in `/products/10`. */
const SHORTEST_ECHO = 6;
/** A value of the context that is shorter than this is hidden only where it stands as a word by itself. */
const SHORTEST_INSIDE_WORD = 4;
const MOST_VALUES_SEARCHED = 500_000;
/** An instance may lead to a whole server, as a request leads to its socket. Deeper ones are not searched. */
const DEEPEST_INSTANCE = 2;

const QUERY_VALUE = /(?<=[?&][^\s=?&]{1,64}=)[^\s&#"']+/g;
const LETTER_OR_DIGIT = /[\p{L}\p{N}]/u;

/** The secrets of a run, and of the call that had this input and asked for this URL. */
export function secretsOf({ session }: Run, input?: unknown, url?: string): Secrets {
  const secrets = new Secrets(session.waits, secretsOfContext(session, baseUrlOf(input)));
  secrets.addNamed(input);
  if (url !== undefined) secrets.addPartsOfUrl(url);
  return secrets;
}

export function baseUrlOf(input: unknown): string | undefined {
  return isRecord(input) ? textOf(memberOf(input, "baseUrl")) : undefined;
}

const latest = new WeakMap<Session, { valueCount: number; baseUrl: string | undefined; secrets: Secrets }>();

/** When an upstream is down, thousands of calls fail alike, and the context is searched once for all of them. */
function secretsOfContext(session: Session, baseUrl: string | undefined): Secrets {
  const { contextValues = new Set(), waits } = session;
  const known = latest.get(session);
  // A promise inside a value that is known may have settled since.
  if (known?.valueCount === contextValues.size && known.baseUrl === baseUrl && !waits) return known.secrets;
  const secrets = new Secrets(waits);
  secrets.addContext([...contextValues], baseUrl === undefined ? [] : [baseUrl]);
  latest.set(session, { valueCount: contextValues.size, baseUrl, secrets });
  return secrets;
}

export class Secrets {
  private readonly texts = new Set<string>();
  /** `false` if there was too much to search. Any text that might hold a secret is then left out. */
  private knowsAll: boolean;

  /** `waits` has the values of the promises that the run has reached. The secrets of `inherited` count too. */
  constructor(
    private readonly waits?: Pick<Waits, "outcomesFrom">,
    private readonly inherited?: Secrets,
  ) {
    this.knowsAll = inherited?.knowsAll ?? true;
  }

  /** `values` were read from the context. One that a base URL starts with is no secret. */
  addContext(values: unknown[], baseUrls: readonly string[]): void {
    this.search(values, (text) => {
      const isUrl = /^https?:\/\//i.test(text);
      if (isUrl) this.addPartsOfUrl(text);
      if (isUrl && baseUrls.some((baseUrl) => baseUrl.startsWith(text))) return;
      this.add(text, 1);
      // All that is secret in the URL of a webhook is its path.
      if (isUrl && URL.canParse(text)) this.add(new URL(text).pathname.slice(1), SHORTEST_ECHO);
    });
  }

  /** The values of headers, and those under a name such as `apiKey`. */
  addNamed(input: unknown): void {
    this.search([input], (text, isNamed) => isNamed && this.add(text, SHORTEST_ECHO));
  }

  addPartsOfUrl(text: string): void {
    if (!URL.canParse(text)) return;
    const { username, password, searchParams } = new URL(text);
    for (const part of [username, password, ...searchParams.values()]) this.add(decoded(part), SHORTEST_ECHO);
  }

  /** For text from outside, such as a tool's error or an upstream's reply. */
  hideIn(text: string): string {
    if (!this.knowsAll) return REDACTED;
    return redactText(this.mask(text, 1), () => undefined).replace(QUERY_VALUE, REDACTED);
  }

  /** For the text of the wiring or of a query, which a context's `"en"` must not garble either. */
  hideInCode(text: string): string {
    return redactText(this.mask(text, SHORTEST_ECHO), () => undefined);
  }

  /** For our own sentences, in which only the keys that they quote are data. A context's `"en"` must not garble them. */
  hideInKeys(text: string): string {
    return text.replace(/(?<=")[^"]+(?=")/g, (quoted) => this.mask(quoted, SHORTEST_ECHO));
  }

  /** The origin, the path without secrets, and the names in the query. A value stays only if its pair `isPlain`. */
  hideInUrl(text: string, isPlain?: (pair: string) => boolean): string {
    if (!URL.canParse(text)) return REDACTED;
    const { origin, pathname, search } = new URL(text);
    if (!this.knowsAll) return `${origin}/${REDACTED}`;
    const names = search.slice(1).split("&").filter(Boolean);
    const query = names.map((pair) => (isPlain?.(pair) ? pair : pair.slice(0, pair.indexOf("=") + 1) + REDACTED));
    return `${origin}/${this.maskEncoded(pathname.slice(1) + (query.length > 0 ? `?${query.join("&")}` : ""))}`;
  }

  /** There are many ways to percent-encode one text, so the decoded form is searched too. */
  private maskEncoded(text: string): string {
    const plain = decoded(text);
    const masked = this.mask(plain, 1);
    return masked === plain ? this.mask(text, 1) : masked;
  }

  private add(secret: string, shortest: number): void {
    if (secret.length < shortest || !LETTER_OR_DIGIT.test(secret)) return;
    // An upstream may quote the `abc` of `Bearer abc` alone, or one of several cookies.
    const parts = secret.split(/[\s?#;=]+/).filter((part) => part.length >= SHORTEST_ECHO && part !== "Bearer");
    const inPath = decoded(secret).replaceAll("\\", "/").split("/").filter(Boolean).join("/");
    for (const text of [secret, inPath, ...parts].filter(Boolean)) {
      const inForm = new URLSearchParams({ "": text }).toString().slice(1);
      for (const form of [text, percentEncode(text), inForm, JSON.stringify(text).slice(1, -1)]) this.texts.add(form);
    }
  }

  private mask(text: string, shortest: number): string {
    const spans: [start: number, end: number][] = [];
    for (const secret of [...this.texts, ...(this.inherited?.texts ?? [])]) {
      if (secret.length < shortest) continue;
      for (let start = text.indexOf(secret); start >= 0; start = text.indexOf(secret, start + secret.length)) {
        const end = start + secret.length;
        const isInsideWord = LETTER_OR_DIGIT.test((text[start - 1] ?? "") + (text[end] ?? ""));
        if (secret.length >= SHORTEST_INSIDE_WORD || !isInsideWord) spans.push([start, end]);
      }
    }
    let masked = "";
    let copied = 0;
    for (const [start, end] of spans.sort(([a], [b]) => a - b)) {
      // Secrets that overlap become one mark.
      if (start >= copied) masked += text.slice(copied, start) + REDACTED;
      copied = Math.max(copied, end);
    }
    return masked + text.slice(copied);
  }

  /** `isNamed` tells whether a key on the way to the text names headers or a credential. */
  private search(roots: unknown[], found: (text: string, isNamed: boolean) => unknown): void {
    const work = roots.map((value) => ({ value, depth: 0, isNamed: false }));
    const seen = new Set<unknown>();
    for (const { value, depth, isNamed } of work) {
      const text = textOf(value);
      if (text !== undefined) found(text, isNamed);
      if (text !== undefined || typeof value !== "object" || value === null || seen.has(value)) continue;
      seen.add(value);
      const awaited = this.waits?.outcomesFrom(value).map((outcome): [string, unknown] => ["", outcome]) ?? [];
      for (const [key, member] of [...membersOf(value, depth), ...awaited]) {
        if (work.length >= MOST_VALUES_SEARCHED) return void (this.knowsAll = false);
        work.push({ value: member, depth: depth + 1, isNamed: isNamed || namesSecret(key) || namesHeaders(key) });
      }
    }
  }
}

function textOf(value: unknown): string | undefined {
  const isText = typeof value === "string" || typeof value === "number" || typeof value === "bigint";
  return isText || value instanceof URL ? String(value) : undefined;
}

function memberOf(holder: object, key: string): unknown {
  try {
    const member: unknown = Reflect.get(holder, key);
    // If a getter has just made it, nothing else would handle its rejection.
    if (member instanceof Promise) member.catch(() => undefined);
    return member;
  } catch {
    // What can't be read was not sent either.
    return undefined;
  }
}

function membersOf(object: object, depth: number): [string, unknown][] {
  try {
    if (isHeaders(object)) return Array.from(object, ([, value]) => ["headers", value]);
    if (object instanceof Map || object instanceof Set) return Array.from(object.values(), (value) => ["", value]);
    const isPlain = Array.isArray(object) || [null, Object.prototype].includes(Object.getPrototypeOf(object) as object);
    if (ArrayBuffer.isView(object) || (!isPlain && depth > DEEPEST_INSTANCE)) return [];
    // The headers of a `Request` are behind a getter of its class.
    const keys = isPlain ? Object.keys(object) : [...Object.keys(object), "headers"];
    return keys.map((key) => [key, memberOf(object, key)]);
  } catch {
    return [];
  }
}

function decoded(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (bytes) => new URLSearchParams(`=${bytes}`).get("")!);
}
