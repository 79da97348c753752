import type { Call, Site } from "../plan/plan.js";
import { afterMicrotasks } from "../support/promises.js";
import { Failure } from "./halt.js";
import { failureOf, Invocation } from "./invocation.js";
import { andThen, Pending } from "./pending.js";
import type { Session } from "./session.js";
import type { Tool } from "./tool.js";

class Item extends Pending {
  constructor(
    readonly input: unknown,
    readonly call: Call,
    readonly site: Site,
  ) {
    super();
  }
}

export type Batch = Item[];

/**
 * Adds a call to its function's batch. The batch is sent when the promise jobs that are ready have run: by then
 * GraphQL has visited every field and element that it can, and nothing has waited for a timer or for I/O.
 */
export function enqueue(tool: Tool, input: unknown, call: Call, session: Session, site: Site): Pending {
  const item = new Item(input, call, site);
  const batches = (session.batches ??= new Map<Tool, Batch>());
  const open = batches.get(tool);
  if (open) {
    open.push(item);
    return item;
  }
  const batch = [item];
  batches.set(tool, batch);
  const flush = (): void => {
    batches.delete(tool);
    const size = maxSizeOf(tool) ?? batch.length;
    for (let start = 0; start < batch.length; start += size) send(tool, batch.slice(start, start + size), session);
  };
  afterMicrotasks(() => batch.length, flush);
  return item;
}

function maxSizeOf({ bridge }: Tool): number | undefined {
  const size = typeof bridge?.batch === "object" ? bridge.batch.maxBatchSize : undefined;
  return size !== undefined && size >= 1 ? Math.floor(Math.min(size, Number.MAX_SAFE_INTEGER)) : undefined;
}

function send(tool: Tool, items: Item[], session: Session): void {
  const { call, site } = items[0]!;
  const sent = new Invocation(tool, call, session, site, items.length).start(items.map(({ input }) => input));
  andThen(sent, (outcome) => {
    items.forEach((item, position) => {
      if (outcome instanceof Failure) return item.settle(outcome.at(item.site));
      const result = (outcome as unknown[])[position];
      item.settle(result instanceof Error ? failureOf(result, session, item.site) : result);
    });
  });
}
