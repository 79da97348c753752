import type { Call } from "../../plan/plan.js";
import { entryOf } from "../../support/collections.js";
import { sortedKeys } from "../../support/keys.js";
import { current } from "../scheduler/pending.js";
import type { Caller } from "../events/events.js";
import type { Frame } from "../run.js";
import type { Outcome, Value } from "../scheduler/halt.js";

/** Data nested deeper is compared by identity, which keeps the comparison within the stack. */
const DEEPEST_COMPARED = 200;

/** Shares one call, pending or settled, among equal inputs. */
export function memoized(call: Call, frame: Frame, input: Value, start: () => Outcome): Outcome {
  const { run } = frame;
  const memo = call.memo!;
  const owner = memo.perRun ? run : run.session;
  const cache = entryOf((owner.memos ??= new Map<string, MemoCache>()), memo.key, () => new MemoCache());
  const key = cache.keyOf(input, []);
  let first = cache.calls.get(key);
  if (!first) cache.calls.set(key, (first = { call, frame, outcome: start() }));
  if (run.session.observesCalls && (first.frame !== frame || first.call !== call)) {
    for (const listener of run.session.listeners) listener.callShared?.({ call, frame }, first);
  }
  return current(first.outcome);
}

export class MemoCache {
  readonly calls = new Map<string, Caller & { outcome: Outcome }>();
  private readonly identities = new Map<unknown, number>();

  /** Equal for lists by position, plain objects in any key order, dates by time, and other objects by identity. */
  keyOf(value: unknown, ancestors: object[]): string {
    if (typeof value === "string") return textKey(value);
    if (typeof value === "bigint") return `${value}n`;
    if (typeof value === "number" || typeof value === "boolean" || value === null || value === undefined) {
      return String(value);
    }
    if (value instanceof Date) return `@${value.getTime()}`;
    if (isData(value) && ancestors.length < DEEPEST_COMPARED && !ancestors.includes(value)) {
      ancestors.push(value);
      const key = Array.isArray(value) ? this.listKey(value, ancestors) : this.recordKey(value, ancestors);
      ancestors.pop();
      return key;
    }
    return this.identityKey(value);
  }

  private identityKey(value: unknown): string {
    return `#${entryOf(this.identities, value, () => this.identities.size)}`;
  }

  private listKey(list: unknown[], ancestors: object[]): string {
    return `[${Array.from(list, (item) => this.keyOf(item, ancestors)).join()}]`;
  }

  private recordKey(record: Record<string, unknown>, ancestors: object[]): string {
    let members = "";
    for (const key of sortedKeys(record)) members += `${textKey(key)}${this.keyOf(record[key], ancestors)},`;
    return `{${members}}`;
  }
}

/** The length tells where the text ends, so nothing in it needs escaping. */
function textKey(text: string): string {
  return `"${text.length}:${text}`;
}

function isData(value: unknown): value is unknown[] | Record<string, unknown> {
  if (typeof value !== "object") return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return Array.isArray(value) || prototype === Object.prototype || prototype === null;
}
