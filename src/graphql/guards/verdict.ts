import type { View } from "../../runtime/output/view.js";
import { Pending, toPromise } from "../../runtime/scheduler/pending.js";
import { snapshotOf } from "../resolvers/snapshot.js";
import { Source } from "../resolvers/source.js";
import type { Policy, PolicyInput } from "../../fields/guards.js";
import { attempt } from "./steps.js";

/**
 * What a policy returns or throws, having seen real values only. If it read a key of a bridged parent that was
 * not there yet, its answer is dropped, even where it caught the error, and it is asked again when the key is.
 */
export function verdictOf(policy: Policy, input: PolicyInput): unknown {
  const view = Source.viewOf(input.parent);
  if (!view) return policy(input);
  const awaited: Promise<unknown>[] = [];
  const askAgain = (): Promise<unknown> => Promise.all(awaited).then(() => verdictOf(policy, input));
  return attempt(
    () => policy({ ...input, parent: parentOf(view, awaited) }),
    (verdict) => (awaited.length > 0 ? askAgain() : verdict),
    (thrown) => {
      if (awaited.length > 0) return askAgain();
      throw thrown;
    },
  );
}

/** The parent that a policy sees. It answers `in` and `Object.keys` too, or `!("isPrivate" in parent)` would admit. */
function parentOf(view: View, awaited: Promise<unknown>[]): object {
  const snapshotWith = (key?: string | symbol): object => {
    if (typeof key === "symbol") return {};
    const read = (): object => snapshotOf(view, key === undefined ? undefined : [key]);
    const snapshot = read();
    if (!(snapshot instanceof Pending)) return snapshot;
    awaited.push(toPromise(snapshot, read));
    throw new Error("This part of the parent is not there yet. The policy will be asked again when it is.");
  };
  return new Proxy(
    {},
    {
      get: (_, key): unknown => Reflect.get(snapshotWith(key), key),
      // A spread that failed leaves it unknown which keys there are, so reading one throws where `in` would not.
      has: (_, key) => Reflect.get(snapshotWith(key), key) !== undefined || Reflect.has(snapshotWith(key), key),
      getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(snapshotWith(key), key),
      ownKeys: () => Reflect.ownKeys(snapshotWith()),
    },
  );
}
