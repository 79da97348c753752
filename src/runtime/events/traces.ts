import { messageOf } from "../errors.js";
import type { ToolTrace } from "../calls/tool.js";
import { whereOf, type CallEvent, type Listener } from "./events.js";

/** Adds a trace of each call to those of its request. */
export class TraceListener implements Listener {
  private readonly inputs = new Map<CallEvent, unknown>();

  constructor(private readonly isFull: boolean) {}

  callStarted(event: CallEvent): void {
    // Copied before the call, since the tool may change its input.
    if (!this.isFull || !isTraced(event)) return;
    const copy = boundedCopy(event.input);
    this.inputs.set(event, event.tool.bridge?.withoutCredentials?.(copy) ?? copy);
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

const MAX_ITEMS = 100;
const MAX_CHARACTERS = 1024;
const MAX_DEPTH = 5;

/** A copy of a tool's input that is small enough to keep in a trace. */
export function boundedCopy(value: unknown, depth = 0): unknown {
  if (typeof value === "string" && value.length > MAX_CHARACTERS) {
    return `${value.slice(0, MAX_CHARACTERS)}... (${value.length} chars)`;
  }
  if (typeof value !== "object" || value === null) return value;
  if (depth >= MAX_DEPTH) return "[depth limit]";
  if (value instanceof Date) return new Date(value);
  if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`;
  if (!Array.isArray(value)) {
    return Object.fromEntries(Object.keys(value).map((key) => [key, copyOfMember(value, key, depth + 1)]));
  }
  const items = value.slice(0, MAX_ITEMS).map((item) => boundedCopy(item, depth + 1));
  return value.length > MAX_ITEMS ? [...items, `... (${value.length} items)`] : items;
}

/** Tracing a call must not fail it. */
function copyOfMember(object: object, key: string, depth: number): unknown {
  try {
    return boundedCopy((object as Record<string, unknown>)[key], depth);
  } catch {
    return "[unreadable]";
  }
}
