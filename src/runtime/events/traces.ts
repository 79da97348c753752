import { boundedCopy } from "./bounded-copy.js";
import { messageOf } from "../errors.js";
import type { ToolTrace } from "../calls/tool.js";
import type { CallEvent, Listener } from "./events.js";
import { whereOf } from "./where.js";

/** Adds a trace of each call to those of its request. */
export class TraceListener implements Listener {
  private readonly inputs = new Map<CallEvent, unknown>();

  constructor(private readonly isFull: boolean) {}

  callStarted(event: CallEvent): void {
    // Copied before the call, since the tool may change its input.
    if (this.isFull && isTraced(event)) this.inputs.set(event, boundedCopy(event.input));
  }

  callEnded(event: CallEvent): void {
    if (!isTraced(event)) return;
    const { call, durationMs, run } = event;
    const { tally } = run.session;
    const startedAt = event.startedAt - tally.startedAt;
    const trace: ToolTrace = { tool: call.name, fn: call.tool.name, ...whereOf(event), startedAt, durationMs };
    if (this.isFull) trace.input = this.inputs.get(event);
    this.inputs.delete(event);
    const ending = event.ending!;
    if ("thrown" in ending) trace.error = messageOf(ending.thrown);
    else if (this.isFull && ending.output !== undefined) trace.output = ending.output;
    tally.traces.push(trace);
  }
}

export function isTraced({ tool }: CallEvent): boolean {
  return tool.bridge?.trace !== false;
}
