import { messageOf } from "../errors.js";
import { whereOf, type CallEvent, type Listener } from "./events.js";
import type { Attributes, Span, Telemetry } from "./telemetry.js";
import { isTraced } from "./traces.js";

const SPAN_STATUS_ERROR = 2;

/** Reports each call to OpenTelemetry, as a span and in the metrics. */
export class SpanListener implements Listener {
  private readonly spans = new Map<CallEvent, Span>();

  constructor(private readonly telemetry: Telemetry) {}

  aroundCall(event: CallEvent, invoke: () => unknown): unknown {
    const { tracer } = this.telemetry;
    if (!tracer || !isTraced(event)) return invoke();
    return tracer.startActiveSpan("bridge.tool", { attributes: spanAttributesOf(event) }, (span) => {
      this.spans.set(event, span);
      return invoke();
    });
  }

  callEnded(event: CallEvent): void {
    const { instruments } = this.telemetry;
    const span = this.spans.get(event);
    this.spans.delete(event);
    instruments?.calls.add(1, namesOf(event));
    instruments?.duration.record(event.durationMs, namesOf(event));
    const ending = event.ending!;
    if ("thrown" in ending) {
      const message = messageOf(ending.thrown);
      instruments?.errors.add(1, namesOf(event));
      span?.recordException(ending.thrown instanceof Error ? ending.thrown : message);
      span?.setStatus({ code: SPAN_STATUS_ERROR, message });
    }
    span?.end();
  }
}

/** Metrics get no more than these. A client chooses the aliases in a path, and each would start a new series. */
function namesOf({ call }: CallEvent): Attributes {
  return { "bridge.tool.name": call.name, "bridge.tool.fn": call.tool.name };
}

function spanAttributesOf(event: CallEvent): Attributes {
  const { path, file, line } = whereOf(event);
  const attributes = namesOf(event);
  if (path) attributes["bridge.field.path"] = path.join(".");
  if (file !== undefined) attributes["bridge.file"] = file;
  if (line !== undefined) attributes["bridge.line"] = line;
  return attributes;
}
