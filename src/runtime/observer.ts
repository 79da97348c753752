import type { Call } from "../plan/plan.js";
import { boundedCopy } from "./bounded-copy.js";
import { messageOf } from "./errors.js";
import type { Session } from "./session.js";
import type { Attributes, Span } from "./telemetry.js";
import type { Logger, Tool, ToolMetadata, ToolTrace } from "./tool.js";

type Level = keyof Logger;

/** Tells the log, the traces and OpenTelemetry about one call. Made only if one of them is listening. */
export class Observer {
  private readonly isTraced: boolean;
  private readonly input: { input: unknown } | undefined;
  private readonly startedAt: number;
  private span: Span | undefined = undefined;

  constructor(
    private readonly tool: Tool,
    private readonly call: Call,
    private readonly session: Session,
    input: unknown,
  ) {
    this.isTraced = tool.bridge?.trace !== false;
    // Copied first, since the tool may change its input.
    this.input = this.isTraced && session.trace === "full" ? { input: boundedCopy(input) } : undefined;
    this.startedAt = performance.now();
  }

  invoke(input: unknown): unknown {
    const { tool, session } = this;
    const tracer = this.isTraced ? session.telemetry?.tracer : undefined;
    if (!tracer) return tool(input, session.contextFor(this.call));
    return tracer.startActiveSpan("bridge.tool", { attributes: this.attributes() }, (span) => {
      this.span = span;
      return tool(input, session.contextFor(this.call));
    });
  }

  succeeded(output: unknown): void {
    const { tool, fn, durationMs } = this.record(this.input && output !== undefined ? { output } : {});
    this.span?.end();
    log(this.session.logger, successLevel(this.tool.bridge?.log), { tool, fn, durationMs }, "[bridge] tool completed");
  }

  failed(thrown: unknown): void {
    const message = messageOf(thrown);
    const { tool, fn } = this.record({ error: message });
    this.session.telemetry?.instruments?.errors.add(1, this.attributes());
    this.span?.recordException(thrown instanceof Error ? thrown : message);
    this.span?.setStatus({ code: SPAN_STATUS_ERROR, message });
    this.span?.end();
    log(this.session.logger, failureLevel(this.tool.bridge?.log), { tool, fn, err: message }, "[bridge] tool failed");
  }

  private record(ending: Pick<ToolTrace, "output" | "error">): ToolTrace {
    const { tally, trace: level, telemetry } = this.session;
    const durationMs = performance.now() - this.startedAt;
    const startedAt = this.startedAt - tally.startedAt;
    const trace = { tool: this.call.name, fn: this.call.tool.name, startedAt, durationMs, ...this.input, ...ending };
    if (this.isTraced && level !== "off") tally.traces.push(trace);
    telemetry?.instruments?.calls.add(1, this.attributes());
    telemetry?.instruments?.duration.record(durationMs, this.attributes());
    return trace;
  }

  private attributes(): Attributes {
    return { "bridge.tool.name": this.call.name, "bridge.tool.fn": this.call.tool.name };
  }
}

const SPAN_STATUS_ERROR = 2;

function successLevel(setting: ToolMetadata["log"]): Level | undefined {
  if (!setting) return undefined;
  if (setting === true) return "info";
  if (setting.execution === "info") return "info";
  return setting.execution === "debug" || setting.execution === true ? "debug" : undefined;
}

function failureLevel(setting: ToolMetadata["log"]): Level | undefined {
  const errors = setting && setting !== true ? setting.errors : setting;
  if (errors === false) return undefined;
  return errors === "warn" ? "warn" : "error";
}

export function log(logger: Logger | undefined, level: Level | undefined, details: object, message: string): void {
  try {
    if (level) logger?.[level]?.(details, message);
  } catch {
    // A broken logger must not leave a run waiting, and there is nowhere else to report it.
  }
}
