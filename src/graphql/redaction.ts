/** Copies of traces that a response can carry: plain JSON, without credentials. */
import type { ToolTrace } from "../runtime/tool.js";
import { isHeaders } from "../support/headers.js";
import { namesHeaders, namesSecret, REDACTED, redactText } from "./secrets.js";

const DEEPEST = 32;
/** A result may be any object, even one that leads to a whole server. */
const MOST_VALUES_PER_TRACE = 50_000;
/** A shorter one is likely to be found by chance in other text. */
const SHORTEST_ECHO = 6;
/** Each is looked for in every text. */
const MOST_ECHOES = 100;

/** Redacts the traces of one request. A credential that one of them names is also removed where another repeats it. */
export class Redactor {
  private readonly secrets = new Set<string>();
  private readonly ancestors: object[] = [];
  private room = 0;

  redact(traces: readonly ToolTrace[]): ToolTrace[] {
    const copies = traces.map((trace) => this.copyTrace(trace));
    const secrets = [...this.secrets].sort((a, b) => b.length - a.length);
    return copies.map(({ tool, fn, ...rest }) => ({ tool, fn, ...(withoutEchoes(rest, secrets) as typeof rest) }));
  }

  private copyTrace({ tool, fn, ...rest }: ToolTrace): ToolTrace {
    this.room = MOST_VALUES_PER_TRACE;
    return { tool, fn, ...(this.copy(rest) as typeof rest) };
  }

  /** `isHidden`: only the shape is kept, such as the names of headers. */
  private copy(value: unknown, isHidden = false): unknown {
    if (value === null || value === undefined) return value;
    if (--this.room < 0) return "[size limit]";
    if (typeof value === "object") return this.copyObject(value, isHidden);
    if (isHidden) return REDACTED;
    if (typeof value === "string") return redactText(value, (secret) => this.remember(secret));
    if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
    if (typeof value === "bigint") return String(value);
    return typeof value === "boolean" ? value : `[${typeof value}]`;
  }

  private copyObject(object: object, isHidden: boolean): unknown {
    if (this.ancestors.includes(object)) return "[circular]";
    if (this.ancestors.length >= DEEPEST) return "[depth limit]";
    this.ancestors.push(object);
    try {
      const data = asData(object);
      if (typeof data !== "object" || data === null) return this.copy(data, isHidden);
      if (Array.isArray(data)) return Array.from(data, (item) => this.copy(item, isHidden) ?? null);
      const hidesMembers = isHidden || isHeaders(object);
      const members = Object.entries(data).filter(([, member]) => member !== undefined);
      return Object.fromEntries(members.map(([key, member]) => [key, this.copyMember(key, member, hidesMembers)]));
    } catch {
      return "[unreadable]";
    } finally {
      this.ancestors.pop();
    }
  }

  private copyMember(key: string, value: unknown, isHidden: boolean): unknown {
    if (value === null || !namesSecret(key)) return this.copy(value, isHidden || namesHeaders(key));
    if (typeof value === "string") this.remember(value);
    return REDACTED;
  }

  /** Of `Bearer abc`, an upstream may quote `abc` alone. */
  private remember(secret: string): void {
    for (const echo of [secret, secret.slice(secret.lastIndexOf(" ") + 1)]) {
      if (echo.length >= SHORTEST_ECHO && this.secrets.size < MOST_ECHOES) this.secrets.add(echo);
    }
  }
}

function asData(object: object): unknown {
  if (isHeaders(object) || object instanceof URLSearchParams || object instanceof Map)
    return Object.fromEntries(object);
  if (object instanceof Set) return [...object];
  if (object instanceof Error) return { name: object.name, message: object.message };
  if (ArrayBuffer.isView(object)) return `[${object.byteLength} bytes]`;
  const { toJSON } = object as { toJSON?: unknown };
  return typeof toJSON === "function" ? toJSON.call(object) : object;
}

function withoutEchoes(json: unknown, secrets: readonly string[]): unknown {
  if (typeof json === "string") return secrets.reduce((text, secret) => text.replaceAll(secret, REDACTED), json);
  if (typeof json !== "object" || json === null || secrets.length === 0) return json;
  if (Array.isArray(json)) return json.map((item) => withoutEchoes(item, secrets));
  return Object.fromEntries(Object.entries(json).map(([key, member]) => [key, withoutEchoes(member, secrets)]));
}
