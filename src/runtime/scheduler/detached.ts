/** `force … catch null`: work that goes on after its run has answered. */
import { Pending, toPromise } from "./pending.js";
import type { Evaluate, Frame } from "../run.js";

const unfinished = new Set<Pending>();

/**
 * Starts a force that nothing waits for. If it started while a slot is being filled and then read that slot, it would
 * be taken for a cycle. So where cycles are watched for, it starts a microtask later.
 */
export function detach(frame: Frame, force: Evaluate): undefined {
  if (frame.run.filling?.length) {
    queueMicrotask(() => detach(frame, force));
    return;
  }
  const outcome = force(frame);
  if (!(outcome instanceof Pending) || unfinished.has(outcome)) return;
  unfinished.add(outcome);
  outcome.notify({ resume: () => unfinished.delete(outcome) });
}

/** Resolves when every such force in this process has ended. A command that exited sooner would cut one short. */
export async function detachedForcesEnded(): Promise<void> {
  for (const pending of unfinished) if (!pending.isSettled) await toPromise(pending, () => undefined);
}
