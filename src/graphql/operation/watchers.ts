/** How a host's plugin, such as the inspector, listens to one operation of a schema that it did not transform itself. */
import type { GraphQLResolveInfo } from "graphql";
import type { LazyBridge } from "../../engines/closures/lazy-bridge.js";
import type { Watcher } from "../../runtime/events/events.js";
import type { View } from "../../runtime/output/view.js";
import type { Environment, Frame } from "../../runtime/run.js";
import type { Session } from "../../runtime/session.js";
import type { Wiring } from "./wiring.js";

export interface OperationWatcher extends Watcher {
  sessionStarted(session: Session): void;
  /** Its own copy of a bridge, which tells it what is evaluated. */
  bridgeOf(wiring: Wiring, operation: string): LazyBridge;
}

/** Absent until the first operation is watched, so that other servers look nothing up. */
let watchers: WeakMap<object, OperationWatcher> | undefined;

/** `context` is the host's context for the operation. With no `watcher`, the watch ends. */
export function watchOperation(context: object, watcher: OperationWatcher | undefined): void {
  if (watcher) (watchers ??= new WeakMap()).set(context, watcher);
  else watchers?.delete(context);
}

export function watcherOf(context: unknown): OperationWatcher | undefined {
  return watchers?.get(context as object);
}

export function bridgeToRun(wiring: Wiring, operation: string, { session }: Environment): LazyBridge {
  return (session.watcher as OperationWatcher | undefined)?.bridgeOf(wiring, operation) ?? wiring.bridge(operation);
}

/** If so, a field of the view has to be evaluated through `watched`, and not by a shortcut. */
export function isWatched(view: View): boolean {
  return watchers !== undefined && view.frame.run.session.watcher !== undefined;
}

export function watched<Result>(frame: Frame, { path }: GraphQLResolveInfo, evaluate: () => Result): Result {
  const { watcher } = frame.run.session;
  return watcher ? watcher.aroundField(path, evaluate) : evaluate();
}
