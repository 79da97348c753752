import type { Expr, Path } from "../../plan/plan.js";
import { isHeaders } from "../../support/headers.js";
import { isProtectedKey } from "../../support/keys.js";
import { isAwaitable, Waits } from "../scheduler/awaiting.js";
import { explainDeadEnd, noteMissingKey } from "../events/explanations.js";
import { Failure, Halt, isAbsorbable, type Outcome, type Value } from "../scheduler/halt.js";
import { current } from "../scheduler/pending.js";
import { copyJson, haltOf } from "./operators.js";
import type { Frame } from "../run.js";

/**
 * Reads a path from the outcome of its first name, and waits for each promise on the way.
 * If the caller has taken the first `from` steps itself, `base` is what they gave and `origin` is where they began.
 */
export function follow(base: Outcome, path: Path, frame: Frame, from = 0, origin = base): Outcome {
  if (base instanceof Halt) return halted(base, path);
  const { keys } = path;
  const { session } = frame.run;
  let value: Outcome = base;
  // The two values before `value`, for the log to say where the path went wrong.
  let holder: Value, outerHolder: Value;
  try {
    for (let taken = from; taken <= keys.length; taken++) {
      let wait = session.waits?.find(origin, keys, taken);
      if (taken > from) {
        outerHolder = holder;
        holder = value;
        if (!wait) value = memberOf(holder, keys[taken - 1]!, path);
      }
      if (value instanceof Failure) {
        if (!path.safe)
          value.explanation = explainDeadEnd({ path, step: taken - 1, value: holder, holder: outerHolder });
        return halted(value, path);
      }
      if (!wait && isAwaitable(value)) wait = (session.waits ??= new Waits(session)).start(value, origin, keys, taken);
      if (wait) value = current(wait);
      if (value instanceof Halt) return halted(value instanceof Failure ? value.at(path.site) : value, path);
    }
  } catch (thrown) {
    return halted(Failure.of(thrown, path.site), path);
  }
  if (value === undefined && keys.length > from) noteMissingKey(path, holder, frame.run);
  else if (path.from?.kind === "context") session.noteContextValue(value);
  return value;
}

/**
 * A computed step, as in `rates[code]`. The key may be a client's, so it finds only own members.
 * `isConstant` tells that `base` is the plan's own data, which is looked up where it lies and must not be handed out.
 */
export function lookUp(base: Outcome, key: Outcome, path: Path, frame: Frame, isConstant = false): Outcome {
  if (base instanceof Halt || key instanceof Halt) return halted(haltOf([base, key])!, path);
  if (base === null || base === undefined) {
    return halted(wireError(`Cannot read properties of ${String(base)} (reading a computed key)`, path), path);
  }
  if ((typeof key !== "string" && typeof key !== "number") || typeof base === "function") return undefined;
  const name = String(key);
  try {
    if (!Object.hasOwn(Object(base) as object, name)) {
      return typeof base === "object" && isHeaders(base) ? headerOf(base, name) : undefined;
    }
    if (!isConstant && !isProtectedKey(name)) return follow(base, { ...path, keys: [name], hasFallback: true }, frame);
    const member = (base as Record<string, Value>)[name];
    return isConstant ? copyJson(member) : member;
  } catch (thrown) {
    return halted(Failure.of(thrown, path.site), path);
  }
}

function halted(halt: Halt, { safe }: Path): Outcome {
  return safe && isAbsorbable(halt) ? undefined : halt;
}

/** One step of a path. It throws if a getter does. */
function memberOf(holder: Value, key: string, path: Path): Outcome {
  if (isProtectedKey(key)) return wireError(`Unsafe property traversal: ${key}`, path);
  const member = (holder as Record<string, Value> | null | undefined)?.[key];
  if (typeof holder === "object" && holder !== null) {
    return (member === undefined || typeof member === "function") && isHeaders(holder) ? headerOf(holder, key) : member;
  }
  if (member !== undefined || typeof holder === "function") return member;
  return wireError(`Cannot read properties of ${String(holder)} (reading '${key}')`, path);
}

/**
 * `follow`, for an engine that tried plain property access and had to give up at the value `reached`.
 * If that is a promise which a getter has just made, nothing else will ever handle its rejection.
 */
export function followAfresh(base: Outcome, path: Path, frame: Frame, reached: Value): Outcome {
  if (reached instanceof Promise) reached.catch(() => undefined);
  return follow(base, path, frame);
}

/**
 * Whether an engine must leave the whole path to `follow`, and not try plain property access first. A getter in the
 * context may load something, so it must not run twice, and a protected key must be refused.
 */
export function needsCare(base: Expr, { keys }: Path): boolean {
  return base.kind === "context" || keys.some(isProtectedKey);
}

/** Whether plain JavaScript property access, having given this and met no promise, did all that `follow` would. */
export function isOrdinary(value: Value): boolean {
  return value !== undefined && typeof value !== "function";
}

function wireError(message: string, { site }: Path): Failure {
  return new Failure("WIRE_ERROR", message, site);
}

function headerOf(headers: Headers, name: string): string | undefined {
  try {
    return headers.get(name) ?? undefined;
  } catch {
    // No header can have that name.
    return undefined;
  }
}

/** An object or list of another run, whose parts are evaluated when they are read. */
export abstract class Lazy {
  abstract readonly frame: Frame;

  /** The outcome of reading `path` from it, as plain data. */
  abstract follow(path: Path): Outcome;
}
