/**
 * A busy gateway has many requests to send and many replies to read in each turn of the event loop. Taken one by one,
 * as their sockets report, each runs through all of the server's code, and finds none of it in the processor's cache.
 * Put off until the sockets have been read, they go through each step together, which takes a tenth less time. On a
 * quiet server the end of the turn is only microseconds away.
 */
import { nodeModule } from "../undici.js";

interface Scheduler {
  yield(): Promise<void>;
}

let scheduler: Scheduler | undefined;
let ending: Promise<void> | undefined;

/** Resolves when the event loop has read all the sockets that are ready. */
export function endOfTurn(): Promise<void> {
  if (ending) return ending;
  // This is `setImmediate`, but a test's fake timers don't replace it, so they hold up no request.
  scheduler ??= (nodeModule("timers/promises") as { scheduler: Scheduler }).scheduler;
  ending = scheduler.yield();
  void ending.then(() => (ending = undefined));
  return ending;
}
