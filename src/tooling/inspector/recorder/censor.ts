/**
 * Everything that goes into a record passes through here, which hides credentials and bounds its size. The rules are
 * the log's (`Secrets`). A credential of one call is hidden in the whole operation, since another reply may repeat it.
 */
import type { Exchange } from "../../../runtime/calls/call-details.js";
import type { CallEvent } from "../../../runtime/events/events.js";
import { baseUrlOf, Secrets } from "../../../runtime/events/secrets.js";
import type { Session } from "../../../runtime/session.js";
import { asData } from "../../../support/as-data.js";
import { isHeaders } from "../../../support/headers.js";
import { namesHeaders, namesSecret, REDACTED } from "../../../support/secrets.js";
import type { BodyRecord, RecordedJson } from "../record.js";

const LONGEST_BODY = 100_000;
/** More is searched than is kept, since the cut could fall in the middle of a credential. */
const SEARCHED_PAST_CUT = 20_000;
/** In characters, for the result, and again for all the bodies, inputs and outputs together. */
const ROOM = 4_000_000;
const DEEPEST = 64;
const LEFT_OUT = "[left out]";

/** A request can't be understood or repeated without these, and they hold no credential. */
const PLAIN_HEADER = /^(?:accept(?:-.+)?|content-(?:type|length|language)|cache-control|user-agent|if-.+)$/i;
/** The log does not search for a shorter text either. It is a page size or an id far more often than a key. */
const LONGEST_PLAIN_VALUE = 5;
const JSON_STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/g;

type Headers = [name: string, value: string][];

export class Censor {
  readonly leftOut = new Set<string>();
  /** Aliases under which the query selects a field such as `token`. */
  readonly secretAliases = new Set<string>();
  private readonly secrets: Secrets;
  /** What the client sent or got. The log hides every value in a URL's query, but these are no news to anyone. */
  private readonly clientValues = new Set<string>();
  private readonly urls = new Set<string>();
  private ofWiring: Secrets | undefined = undefined;
  private room = ROOM;

  constructor(sessions: ReadonlySet<Session>, calls: readonly { event: CallEvent; input: unknown }[]) {
    const all = [...sessions];
    const outcomesFrom = (origin: unknown): ReturnType<NonNullable<Session["waits"]>["outcomesFrom"]> =>
      all.flatMap(({ waits }) => waits?.outcomesFrom(origin) ?? []);
    this.secrets = new Secrets({ outcomesFrom });
    const baseUrls = new Set(calls.flatMap(({ input }) => baseUrlOf(input) ?? []));
    this.secrets.addContext(
      all.flatMap(({ contextValues = [] }) => [...contextValues]),
      [...baseUrls],
    );
    for (const { event, input } of calls) {
      // The tool may have taken a credential out of its input, and the copy may have been cut short.
      for (const version of [event.input, input]) this.secrets.addNamed(withoutPlainHeaders(version));
      for (const { url, headers } of event.exchanges) {
        this.secrets.addNamed(withoutPlainHeaders({ headers }));
        this.urls.add(url);
      }
    }
  }

  /** Hides, from here on, the values that stand under a name such as `password`. */
  addNamed(values: object): void {
    this.secrets.addNamed(values);
  }

  addClientValue(text: string): void {
    this.clientValues.add(text);
  }

  /** For text from outside. */
  text(text: string, secrets = this.secrets): string {
    return secrets.hideIn(text.slice(0, LONGEST_BODY + SEARCHED_PAST_CUT)).slice(0, LONGEST_BODY);
  }

  /** For the engine's own words. */
  sentence(text: string): string {
    return this.secrets.hideInKeys(text);
  }

  query(text: string): string {
    return this.secrets.hideInCode(text.slice(0, LONGEST_BODY + SEARCHED_PAST_CUT)).slice(0, LONGEST_BODY);
  }

  /** A constant in the wiring may be the key that a URL's query carries. */
  wiring(text: string): string {
    return (this.ofWiring ??= this.forUrls(this.urls)).hideInCode(text);
  }

  /** The secrets of the operation, and the hidden parts of these URLs. */
  forUrls(urls: Iterable<string>): Secrets {
    const secrets = new Secrets(undefined, this.secrets);
    for (const text of urls) {
      if (!URL.canParse(text)) continue;
      const url = new URL(text);
      const pairs = url.search.slice(1).split("&");
      url.search = pairs.filter((pair) => !this.isPlainPair(pair)).join("&");
      secrets.addPartsOfUrl(url.href);
    }
    return secrets;
  }

  url(url: string, secrets: Secrets): string {
    return secrets.hideInUrl(url, (pair) => this.isPlainPair(pair));
  }

  requestHeaders({ headers }: Exchange, secrets: Secrets): Headers {
    return Object.entries(headers).map(([name, value]) => [
      name,
      PLAIN_HEADER.test(name) ? secrets.hideIn(value) : REDACTED,
    ]);
  }

  replyHeaders(headers: Iterable<[string, string]>, secrets: Secrets): Headers {
    return Array.from(headers, ([name, value]) => [name, namesSecret(name) ? REDACTED : this.text(value, secrets)]);
  }

  /** It stays text, since parsing JSON would round a long number. */
  body(body: string | Uint8Array, secrets: Secrets): BodyRecord {
    const whole = typeof body === "string" ? body : textOf(body);
    if (whole === undefined) return { text: "", size: body.length, lacks: "binary" };
    const kept = Math.min(whole.length, LONGEST_BODY, Math.max(this.room, 0));
    if (kept < Math.min(whole.length, LONGEST_BODY)) this.noteFull();
    if (kept === 0) return { text: "", size: whole.length, ...(whole !== "" && { lacks: "rest" }) };
    this.room -= kept;

    let searched = whole.slice(0, kept + SEARCHED_PAST_CUT);
    const json = parsed(whole);
    if (json !== undefined) {
      secrets.addNamed(withoutPlainHeaders(json));
      // An upstream may write `a\/b` for the key `a/b`.
      searched = searched.replace(JSON_STRING, (text) =>
        text.includes("\\") ? JSON.stringify(parsed(text) ?? "") : text,
      );
    }
    const text = secrets.hideIn(searched);
    if (kept === whole.length) return { text, size: whole.length };
    // Counted from the end, where a credential that the search saw only the start of would be.
    return {
      text: text.slice(0, Math.max(text.length - (searched.length - kept), 0)),
      size: whole.length,
      lacks: "rest",
    };
  }

  /** The variables, or the result. */
  result(data: unknown): RecordedJson {
    this.room = ROOM;
    const copy = this.copy(data, { secrets: this.secrets, isClients: true }, 0, false);
    this.room = ROOM;
    return copy;
  }

  /** A tool's input or output. */
  value(value: unknown, secrets: Secrets): RecordedJson {
    secrets.addNamed(withoutPlainHeaders(value));
    return this.copy(value, { secrets, isClients: false }, 0, false);
  }

  private copy(
    value: unknown,
    how: { secrets: Secrets; isClients: boolean },
    depth: number,
    isHidden: boolean,
  ): RecordedJson {
    if (value === null || value === undefined) return null;
    if ((this.room -= 8) < 0) return this.noteFull();
    if (typeof value === "boolean") return value;
    if (typeof value !== "object") {
      if (isHidden) return REDACTED;
      const text = typeof value === "function" ? "[function]" : (value as string | number | bigint | symbol).toString();
      const shown = this.text(text, how.secrets);
      this.room -= shown.length;
      if (how.isClients && shown === text) this.clientValues.add(text);
      return shown === text && Number.isFinite(value) ? (value as number) : shown;
    }
    if (depth >= DEEPEST) return LEFT_OUT;
    try {
      const data = asData(value);
      if (typeof data !== "object" || data === null) return this.copy(data, how, depth, isHidden);
      if (Array.isArray(data)) return data.map((item) => this.copy(item, how, depth + 1, isHidden));
      const members = Object.entries(data).filter(([, member]) => member !== undefined);
      const hides = (key: string): boolean =>
        (isHidden || isHeaders(value) ? !PLAIN_HEADER.test(key) : namesSecret(key) || namesHeaders(key)) ||
        (how.isClients && this.secretAliases.has(key));
      return Object.fromEntries(
        members.map(([key, member]) => [
          // The keys of a result are the query's own, and the paths of its fields go by them.
          how.isClients ? key : how.secrets.hideInCode(key),
          this.copy(member, how, depth + 1, hides(key)),
        ]),
      );
    } catch {
      return "[unreadable]";
    }
  }

  private isPlainPair(pair: string): boolean {
    const [[name, value] = ["", ""]] = new URLSearchParams(pair);
    const isPlain = (part: string): boolean => part.length <= LONGEST_PLAIN_VALUE || this.clientValues.has(part);
    return pair.includes("=") && !namesSecret(name) && (isPlain(value) || value.split(",").every(isPlain));
  }

  private noteFull(): string {
    this.leftOut.add("The operation had more data than a record keeps, so some of it is left out.");
    return LEFT_OUT;
  }
}

/** Otherwise `application/json` would be hidden wherever it appears. */
function withoutPlainHeaders(input: unknown): unknown {
  try {
    const { headers } = Object(input) as { headers?: unknown };
    if (typeof headers !== "object" || headers === null || isHeaders(headers)) return input;
    const others = Object.entries(headers).filter(([name]) => !PLAIN_HEADER.test(name));
    return { ...(input as object), headers: Object.fromEntries(others) };
  } catch {
    return input;
  }
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function textOf(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
