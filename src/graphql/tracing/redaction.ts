/** Copies of traces that a response can carry: plain JSON, without credentials. */
import type { ToolTrace } from "../../runtime/calls/tool.js";
import { asData } from "../../support/as-data.js";
import { isHeaders } from "../../support/headers.js";
import { namesHeaders, namesSecret, REDACTED, redactText } from "../../support/secrets.js";
import { Echoes } from "./echoes.js";

const DEEPEST = 32;
/** A result may be any object, even one that leads to a whole server. */
const MOST_VALUES_PER_TRACE = 50_000;
/** The search for credentials goes on past what is copied. If it meets this many values, some may have been missed. */
const MOST_VALUES_SEARCHED = 500_000;

/** A trace keeps a shortened copy of its input. These match the marks where a list, deep data or a text was cut. */
const CUT_DATA = /^(?:\.\.\. \(\d+ items\)|\[depth limit\])$/;
const CUT_TEXT = /\.\.\. \(\d+ chars\)$/;

/** Says that something is missing from a copy, and holds none of the data. */
const MARK = /^\[(?:size limit|depth limit|circular|unreadable)\]$/;

/**
 * Redacts the traces of one request. A credential that one of them names is also removed where another repeats it.
 * Where some credentials can't be known, the texts that might repeat them are left out.
 */
export class Redactor {
  private readonly echoes = new Echoes();
  private readonly ancestors: object[] = [];
  private room = 0;
  /** Whether every credential that the traces so far name is among the `echoes`. */
  private knowsAll = true;

  redact(traces: readonly ToolTrace[]): ToolTrace[] {
    const searched = traces.map((trace) => this.search(trace));
    if (searched.includes(false)) this.knowsAll = false;
    const withoutEchoes = (text: string): string => this.echoes.removeFrom(text);
    const leftOut = (text: string): string => (MARK.test(text) ? text : REDACTED);
    return traces.map((trace) => {
      const copy = this.copyTrace(trace);
      const redactValue = this.knowsAll ? withoutEchoes : leftOut;
      for (const part of ["input", "output", "error"] as const) {
        if (part in copy) Object.assign(copy, { [part]: mapTexts(copy[part], redactValue, withoutEchoes) });
      }
      return copy;
    });
  }

  /** Adds the credentials of a trace to the `echoes`, and tells whether those are all that it had. */
  private search({ input, output, error }: ToolTrace): boolean {
    let isComplete = true;
    const parts: unknown[] = [input, output, error];
    const work = parts.map((value, position) => ({ value, isSecret: false, isInput: position === 0 }));
    // An object may be reached both under a secret name and under a harmless one.
    const seen = [new Set<object>(), new Set<object>()];
    for (const { value, isSecret, isInput } of work) {
      if (typeof value === "string" || (isSecret && (typeof value === "number" || typeof value === "bigint"))) {
        const found = (secret: string): void => {
          this.echoes.add(secret);
        };
        const text = String(value);
        if (isSecret) found(text);
        const redacted = redactText(text, found);
        // The rest of a text that was cut is unknown, which matters if the text is a credential or holds some.
        const isCut = isInput && (CUT_DATA.test(text) || (CUT_TEXT.test(text) && (isSecret || redacted !== text)));
        if (isCut) isComplete = false;
      }
      if (typeof value !== "object" || value === null || seen[Number(isSecret)]!.has(value)) continue;
      seen[Number(isSecret)]!.add(value);
      for (const [key, member] of membersOf(value)) {
        if (work.length >= MOST_VALUES_SEARCHED) return false;
        work.push({ value: member, isSecret: isSecret || namesSecret(key), isInput });
      }
    }
    return isComplete;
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
    if (typeof value === "string") return redactText(value, () => undefined);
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
    return REDACTED;
  }
}

/** The members that can be read. An object that stands for one value, as a `URL` does, has that as its only member. */
function* membersOf(object: object): Generator<[string, unknown]> {
  const data = unlessThrown(() => asData(object));
  if (typeof data !== "object" || data === null) yield ["", data];
  else if (Array.isArray(data)) for (const item of data) yield ["", item];
  else
    for (const key of unlessThrown(() => Object.keys(data)) ?? [])
      yield [key, unlessThrown((): unknown => Reflect.get(data, key))];
}

function unlessThrown<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

type MapText = (text: string) => string;

function mapTexts(json: unknown, mapValue: MapText, mapKey: MapText): unknown {
  if (typeof json === "string") return mapValue(json);
  if (typeof json !== "object" || json === null) return json;
  if (Array.isArray(json)) return json.map((item) => mapTexts(item, mapValue, mapKey));
  return Object.fromEntries(
    Object.entries(json).map(([key, member]) => [mapKey(key), mapTexts(member, mapValue, mapKey)]),
  );
}
