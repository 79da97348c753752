import { entryOf } from "../../support/collections.js";

/**
 * Where version 1 of `@opentelemetry/api` keeps the SDK that an application registers, so that all copies of the
 * package share it. Reading it spares everyone else the dependency, and edge bundles its size.
 */
const REGISTRY = Symbol.for("opentelemetry.js.api.1");

export type Attributes = Record<string, string | number>;

export interface Span {
  recordException(exception: Error | string): void;
  setStatus(status: { code: number; message: string }): void;
  end(): void;
}

interface Tracer {
  startActiveSpan(name: string, options: { attributes: Attributes }, act: (span: Span) => unknown): unknown;
}

interface Counter {
  add(value: number, attributes: Attributes): void;
}

interface Histogram {
  record(value: number, attributes: Attributes): void;
}

interface Meter {
  createCounter(name: string, options: { description: string }): Counter;
  createHistogram(name: string, options: { description: string; unit: string }): Histogram;
}

interface Registry {
  trace?: { getTracer(name: string): Tracer };
  metrics?: { getMeter(name: string): Meter };
}

interface Instruments {
  calls: Counter;
  errors: Counter;
  duration: Histogram;
}

export interface Telemetry {
  tracer?: Tracer;
  instruments?: Instruments;
}

const instrumentsByProvider = new WeakMap<object, Instruments>();

export function findTelemetry(): Telemetry | undefined {
  const registry = (globalThis as { [REGISTRY]?: Registry })[REGISTRY];
  if (!registry?.trace && !registry?.metrics) return undefined;
  const { trace, metrics } = registry;
  return {
    tracer: trace?.getTracer("bridgewire"),
    instruments: metrics && entryOf(instrumentsByProvider, metrics, () => instrument(metrics.getMeter("bridgewire"))),
  };
}

function instrument(meter: Meter): Instruments {
  return {
    calls: meter.createCounter("bridge.tool.calls", { description: "Calls of tools" }),
    errors: meter.createCounter("bridge.tool.errors", { description: "Calls of tools that failed" }),
    duration: meter.createHistogram("bridge.tool.duration", { description: "How long tools took", unit: "ms" }),
  };
}
