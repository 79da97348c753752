import type { Policy, PolicyInput } from "../../fields/guards.js";
import { after, attempt } from "../maybe-async.js";
import { kindOf } from "./option-checks.js";

/* eslint-disable @typescript-eslint/no-explicit-any -- Each server has context, argument and source types of its own. */

/** Admits if every policy does. They are asked in order, until one denies. */
export function allOf<Context = any>(...policies: Policy<Context>[]): Policy<Context> {
  checkMembers(policies, "allOf");
  const askFrom = (position: number, input: PolicyInput<Context>): ReturnType<Policy> => {
    const policy = policies[position];
    return !policy || after(policy(input), (verdict) => verdict === true && askFrom(position + 1, input));
  };
  return (input) => askFrom(0, input);
}

/** Admits if one of the policies does. They are asked in order, until one admits; one that throws has only denied. */
export function anyOf<Context = any>(...policies: Policy<Context>[]): Policy<Context> {
  checkMembers(policies, "anyOf");
  const askFrom = (
    position: number,
    input: PolicyInput<Context>,
    failure?: { thrown: unknown },
  ): ReturnType<Policy> => {
    const policy = policies[position];
    // Thrown again, so that it reaches the log.
    if (!policy && failure) throw failure.thrown;
    if (!policy) return false;
    return attempt(
      () => policy(input),
      (verdict) => verdict === true || askFrom(position + 1, input, failure),
      (thrown) => askFrom(position + 1, input, failure ?? { thrown }),
    );
  };
  return (input) => askFrom(0, input);
}

/**
 * Admits if the caller has the role. `rolesOf` gives one role, or an array or a `Set` of them.
 * Default: `context.user.roles`, or else `context.user.role`.
 */
export function hasRole<Context = any>(
  role: string,
  rolesOf: (context: Context) => unknown = rolesOfUser,
): Policy<Context> {
  if (typeof role !== "string") throw new TypeError(`hasRole takes the name of a role, but got ${kindOf(role)}.`);
  if (typeof rolesOf !== "function") {
    throw new TypeError(`hasRole takes one role and a function of the context. For several roles, use anyOf or allOf.`);
  }
  const isAmong = (held: unknown): boolean =>
    Array.isArray(held) ? held.includes(role) : held instanceof Set ? held.has(role) : held === role;
  return ({ context }) => after(rolesOf(context), isAmong);
}

export function checkPolicy(policy: unknown, subject: string): void {
  if (typeof policy !== "function") throw new TypeError(`${subject} must be a function, but is ${kindOf(policy)}.`);
}

/** An empty list is nearly always a mistake, and by logic alone an empty `allOf` would admit everyone. */
function checkMembers(policies: unknown[], name: string): void {
  if (policies.length === 0)
    throw new TypeError(`${name} needs at least one policy. To admit everyone, use allowPublic.`);
  policies.forEach((policy, position) => checkPolicy(policy, `Argument ${position + 1} of ${name}`));
}

function rolesOfUser(context: unknown): unknown {
  const user = (context as { user?: { roles?: unknown; role?: unknown } | null } | null | undefined)?.user;
  return user?.roles ?? user?.role;
}
