import type { Call, Site } from "../../plan/plan.js";
import { entryOf } from "../../support/collections.js";
import { afterMicrotasks } from "../../support/promises.js";
import { isAwaitable } from "../scheduler/awaiting.js";
import { Failure, type Outcome, type Value } from "../scheduler/halt.js";
import { failureOf, Invocation } from "./invocation.js";
import { andThen, fromPromise, Pending } from "../scheduler/pending.js";
import type { Frame } from "../run.js";
import type { Session } from "../session.js";
import type { Tool } from "./tool.js";

class QueuedCall extends Pending {
  constructor(
    readonly input: Value,
    readonly call: Call,
    readonly frame: Frame,
    readonly site: Site,
  ) {
    super();
  }
}

export type CallQueue = QueuedCall[];

/**
 * Adds a call to its function's batch. The batch is sent when the promise jobs that are ready have run: by then
 * GraphQL has visited every field and element that it can, and nothing has waited for a timer or for I/O.
 */
export function enqueue(tool: Tool, input: Value, call: Call, frame: Frame, site: Site): Pending {
  const { session } = frame.run;
  const item = new QueuedCall(input, call, frame, site);
  const batches = (session.batches ??= new Map<Tool, CallQueue>());
  const open = batches.get(tool);
  if (open) {
    open.push(item);
    return item;
  }
  const batch = [item];
  batches.set(tool, batch);
  const flush = (): void => {
    batches.delete(tool);
    const items = inListOrder(batch);
    const size = maxSizeOf(tool) ?? items.length;
    for (let start = 0; start < items.length; start += size) send(tool, items.slice(start, start + size), session);
  };
  afterMicrotasks(() => batch.length, flush);
  return item;
}

/** Calls join a batch as their inputs get ready. This puts those of each `with` line back in their list's order. */
function inListOrder(batch: CallQueue): CallQueue {
  const byCall = new Map<Call, { item: QueuedCall; place: number[] }[]>();
  for (const item of batch) entryOf(byCall, item.call, () => []).push({ item, place: placeOf(item.frame) });
  for (const items of byCall.values()) items.sort((a, b) => comparePlaces(a.place, b.place)).reverse();
  return batch.map(({ call }) => byCall.get(call)!.pop()!.item);
}

/** The position of the run, and then of each element that the frame is in, from the outermost. */
function placeOf(frame: Frame): number[] {
  const place: number[] = [];
  for (let link: Frame | undefined = frame; link; link = link.entrance?.caller ?? link.outer) {
    if (!link.entrance) place.push(link.outer ? link.position : link.run.position);
  }
  return place.reverse();
}

function comparePlaces(first: number[], second: number[]): number {
  const differs = first.findIndex((position, depth) => position !== second[depth]);
  return differs < 0 ? first.length - second.length : first[differs]! - (second[differs] ?? -1);
}

function maxSizeOf({ bridge }: Tool): number | undefined {
  const size = typeof bridge?.batch === "object" ? bridge.batch.maxBatchSize : undefined;
  return size !== undefined && size >= 1 ? Math.floor(Math.min(size, Number.MAX_SAFE_INTEGER)) : undefined;
}

function send(tool: Tool, items: QueuedCall[], session: Session): void {
  const { call, site, frame } = items[0]!;
  const sent = new Invocation(tool, call, frame, site, items).start(items.map(({ input }) => input));
  andThen(sent, (outcome): undefined => {
    items.forEach((item, position) => {
      if (outcome instanceof Failure) return item.settle(outcome.at(item.site));
      const result = (outcome as Value[])[position];
      const fail = (thrown: unknown): Failure =>
        failureOf(thrown, session, item.site).ofCall({ tool, call: item.call, input: item.input }, false);
      const settle = (value: Outcome): undefined => item.settle(value instanceof Error ? fail(value) : value);
      if (isAwaitable(result)) andThen(fromPromise(result, fail), settle);
      else settle(result);
    });
  });
}
