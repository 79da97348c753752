/** Says what a path or a mapping found in place of what the wiring expects. It names keys, and never a value. */
import type { Path, Site } from "../../plan/plan.js";
import { didYouMean } from "../../support/did-you-mean.js";
import { isHeaders } from "../../support/headers.js";
import { isProtectedKey, isRecord } from "../../support/keys.js";
import type { Explanation } from "../scheduler/halt.js";
import type { Run } from "../run.js";
import { emitNotice } from "./events.js";

/** An optional key may be missing from a million rows, and only the first few are searched for a near one. */
export const MOST_LOOKS_PER_PLACE = 8;

const MOST_KEYS_NAMED = 20;
const MOST_KEYS_COMPARED = 200;
/** A longer key is more likely to be data, such as a token, than a name. */
const LONGEST_KEY_NAMED = 40;
/** An object with this many keys or fewer may be a wrapper, such as `{ data, meta }`. */
const MOST_KEYS_OF_WRAPPER = 4;

/** A path that could not take step number `step`, because the steps before it gave `value`, a member of `holder`. */
export interface DeadEnd {
  path: Path;
  step: number;
  value: unknown;
  holder: unknown;
}

export function explainDeadEnd(deadEnd: DeadEnd): Explanation | undefined {
  const { path, step, value } = deadEnd;
  if (isProtectedKey(path.keys[step]!)) return undefined;
  // The error's own message quotes the value, which may be a credential or a whole page of HTML.
  const message = `Cannot read properties of ${kindOf(value)} (reading '${path.keys[step]}')`;
  const sharedCause = step === 0 && path.from?.kind === "call" ? path.from.name : undefined;
  return { message, sharedCause, describe: () => describeDeadEnd(deadEnd) };
}

function describeDeadEnd({ path, step, value, holder }: DeadEnd): string {
  const name = nameOf(path, step);
  const guarded = `Write "?." before "${path.keys[step]}" if that is expected.`;
  if (step === 0 && value === null && path.from?.kind === "call") {
    return (
      `The call "${name}" gave null, as an HTTP call does for a status in "nullOn". ` +
      `Write "${name}?.${path.keys.join(".")}" to make the field null, or "o <- ${name}" to make the whole object null.`
    );
  }
  if (value !== undefined || holder === undefined)
    return `${name} is ${kindOf(value)}. ${value == null ? guarded : ""}`.trim();
  const key = path.keys[step - 1]!;
  return describeMissing(path, step - 1, holder, wrapperHint(key, holder) || didYouMean(key, keysOf(holder)));
}

/** The last key of a path is not in `holder`. That is no failure, but it is how a typo or a forgotten context looks. */
export function noteMissingKey(path: Path, holder: unknown, run: Run): void {
  if (path.safe || path.hasFallback || path.from?.kind === "input" || run.session.listeners.length === 0) return;
  const step = path.keys.length - 1;
  if (path.from?.kind === "context") (run.unsetContext ??= new Set()).add(nameOf(path, step + 1));
  const describe = (): string | undefined => {
    const key = path.keys[step]!;
    const near = nearKeyHint(key, holder) || wrapperHint(key, holder);
    return near ? describeMissing(path, step, holder, near) : undefined;
  };
  emitNotice({ run, site: path.site, describe });
}

/** A mapping over `source`, which is not a list, has no elements. */
export function noteNoList(source: unknown, run: Run, site: Site): void {
  const describe = (): string => {
    const lists = keysOf(source).filter((key) => Array.isArray(dataOf(source, key)));
    const cure =
      lists.length > 0
        ? `Did you mean to map its key ${quoted(lists[0]!)}?`
        : 'To map a single value, pipe it through "std.arr.toArray".';
    return `The mapping gives [], since its source is ${kindOf(source)} and not a list. ${cure}`;
  };
  emitNotice({ run, site, describe });
}

function describeMissing(path: Path, step: number, holder: unknown, near: string): string {
  const holderName = nameOf(path, step);
  if (path.from?.kind === "context") return `${nameOf(path, step + 1)} is not set. ${near}`.trim();
  const missing = `${holderName} has no key "${path.keys[step]}".`;
  if (Array.isArray(holder)) return `${missing} It is a list of ${holder.length}. ${near}`.trim();
  const keys = keysOf(holder);
  const named = keys.slice(0, MOST_KEYS_NAMED).map(quoted).join(", ");
  const more = keys.length > MOST_KEYS_NAMED ? " and more" : "";
  return `${missing} ${keys.length > 0 ? `Its keys are ${named}${more}.` : "It has no keys."} ${near}`.trim();
}

/** Stricter than for a failure: where an optional `name` is absent, a `date` beside it is no typo, nor is `line1` for `line2`. */
function nearKeyHint(key: string, holder: unknown): string {
  const keys = keysOf(holder).filter((other) => other !== key && other.replace(/\d/g, "") !== key.replace(/\d/g, ""));
  const respelled = respellingOf(key, keys);
  if (respelled !== undefined) return `Did you mean ${quoted(respelled)}?`;
  return key.length > 3 ? didYouMean(key, keys, 1) : "";
}

/** The first of `keys` that differs from `key` only in case, `_` or `-`. */
export function respellingOf(key: string, keys: readonly string[]): string | undefined {
  const bare = (name: string): string => name.replace(/[_-]/g, "").toLowerCase();
  return keys.find((other) => other !== key && bare(other) === bare(key));
}

/** For `api.title` where the reply is `{ data: { title } }` or `[{ title }]`. */
function wrapperHint(key: string, holder: unknown): string {
  if (Array.isArray(holder))
    return dataOf(holder[0], key) === undefined ? "" : `Did you mean "[0].${key}", or a mapping?`;
  const keys = keysOf(holder);
  if (keys.length > MOST_KEYS_OF_WRAPPER || keys.includes(key)) return "";
  const wrapper = keys.find((outer) => dataOf(dataOf(holder, outer), key) !== undefined);
  return wrapper === undefined ? "" : `Did you mean ${quoted(`${wrapper}.${key}`)}?`;
}

/** What the first `steps` steps of the path are called. */
function nameOf({ from, keys }: Path, steps: number): string {
  return [from?.name ?? "the value", ...keys.slice(0, steps)].join(".");
}

function kindOf(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}

function quoted(key: string): string {
  return key.length > LONGEST_KEY_NAMED ? "a long key" : `"${key.replaceAll('"', "'")}"`;
}

export function keysOf(holder: unknown): string[] {
  try {
    if (!isRecord(holder)) return [];
    return (isHeaders(holder) ? [...holder.keys()] : Object.keys(holder)).slice(0, MOST_KEYS_COMPARED);
  } catch {
    // A proxy may refuse to list its keys.
    return [];
  }
}

/** A member, if it can be had without running a getter. */
function dataOf(holder: unknown, key: string): unknown {
  try {
    return isRecord(holder) ? Object.getOwnPropertyDescriptor(holder, key)?.value : undefined;
  } catch {
    return undefined;
  }
}
