import type { Path } from "../plan/plan.js";
import { isHeaders } from "../support/headers.js";
import { isProtectedKey } from "../support/keys.js";
import { Failure, Halt, isAbsorbable } from "./halt.js";
import type { Frame } from "./run.js";

/** Reads a path from the outcome of its first name. */
export function follow(base: unknown, path: Path): unknown {
  if (base instanceof Halt) return path.safe && isAbsorbable(base) ? undefined : base;
  let value = base;
  try {
    for (const key of path.keys) {
      if (isProtectedKey(key)) return path.safe ? undefined : wireError(`Unsafe property traversal: ${key}`, path);
      let next = (value as Record<string, unknown> | null | undefined)?.[key];
      if (typeof value === "object" && value !== null) {
        if ((next === undefined || typeof next === "function") && isHeaders(value)) next = headerOf(value, key);
      } else if (next === undefined && typeof value !== "function") {
        return path.safe ? undefined : wireError(`Cannot read properties of ${String(value)} (reading '${key}')`, path);
      }
      value = next;
    }
  } catch (thrown) {
    return getterFailed(thrown, path);
  }
  return value;
}

/** Whether plain JavaScript property access, having given this, did all that `follow` would. */
export function isOrdinary(value: unknown): boolean {
  return value !== undefined && typeof value !== "function";
}

function getterFailed(thrown: unknown, path: Path): unknown {
  return follow(Failure.of(thrown, path.site), path);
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
  /** The outcome of reading `path` from it, as plain data. */
  abstract follow(path: Path): unknown;
}

export function followParent({ run: { parent } }: Frame, path: Path): unknown {
  return parent instanceof Lazy ? parent.follow(path) : follow(parent, path);
}
