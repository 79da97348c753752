import { context, metrics, SpanStatusCode, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import {
  AggregationTemporality,
  InMemoryMetricExporter,
  MeterProvider,
  PeriodicExportingMetricReader,
} from "@opentelemetry/sdk-metrics";
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { describe, expect, it, onTestFinished } from "vitest";
import { broken, echo, engines, nextTurn, query, spy, stalled } from "../support/engines.js";

/** Registers the real SDK until the test ends, and gives a function that reads what it has exported. */
function registerSdk() {
  const spans = new InMemorySpanExporter();
  const measurements = new InMemoryMetricExporter(AggregationTemporality.CUMULATIVE);
  const tracers = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(spans)] });
  const meters = new MeterProvider({ readers: [new PeriodicExportingMetricReader({ exporter: measurements })] });
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  trace.setGlobalTracerProvider(tracers);
  metrics.setGlobalMeterProvider(meters);
  onTestFinished(async () => {
    for (const api of [context, trace, metrics]) api.disable();
    await Promise.all([tracers.shutdown(), meters.shutdown()]);
  });
  return async () => {
    await Promise.all([tracers.forceFlush(), meters.forceFlush()]);
    return { spans: spans.getFinishedSpans(), meter: measurements.getMetrics().at(-1)?.scopeMetrics[0] };
  };
}

const attributesOf = (tool, fn = tool) => ({ "bridge.tool.name": tool, "bridge.tool.fn": fn });
const place = { "bridge.line": expect.any(Number) };

describe.each(engines)("with an OpenTelemetry SDK, the $name", ({ run }) => {
  it("makes a span for each call, active while the tool runs", async () => {
    const exported = registerSdk();
    const look = spy(() => nextTurn().then(() => trace.getActiveSpan().spanContext().spanId));
    const { data } = await run(`tool peek from look  ${query("with peek  o.id <- peek")}`, { tools: { look } });
    const { spans } = await exported();
    expect(spans).toMatchObject([{ name: "bridge.tool", instrumentationScope: { name: "bridgewire" } }]);
    expect(spans[0].attributes).toEqual({ ...attributesOf("peek", "look"), ...place });
    expect([spans[0].spanContext().spanId, spans[0].status.code]).toEqual([data.id, SpanStatusCode.UNSET]);
  });

  it("makes each span a child of the caller's, also after another tool and in a batch", async () => {
    const exported = registerSdk();
    const tools = { echo, many: spy(echo, { batch: true }) };
    const blocks = query("with echo  with many  o.v <- echo:many:echo:i");
    const request = (name) =>
      trace.getTracer("test").startActiveSpan(name, async (span) => {
        await run(blocks, { tools });
        return span.spanContext().spanId;
      });
    const requests = await Promise.all([request("a"), request("b")]);
    const parents = (await exported()).spans.map((span) => span.parentSpanContext.spanId);
    expect(parents.toSorted()).toEqual(requests.flatMap((id) => [id, id, id]).sort());
  });

  it("records a failure or a timeout, although a catch absorbs it", async () => {
    const exported = registerSdk();
    const blocks = query("with broken  with stalled  o.a <- broken catch 1  o.b <- stalled catch 1");
    await run(blocks, { tools: { broken, stalled }, toolTimeoutMs: 5 });
    expect((await exported()).spans).toMatchObject(
      ["out of order", 'Tool "stalled" timed out after 5ms'].map((message) => ({
        status: { code: SpanStatusCode.ERROR },
        events: [{ name: "exception", attributes: { "exception.message": message } }],
      })),
    );
  });

  it("counts and times every call, also of a tool that has no span", async () => {
    const exported = registerSdk();
    const tools = { quiet: spy(echo, { trace: false }), broken };
    await run(query("with quiet  with broken  o.a <- quiet:quiet:i  o.b <- broken?.x"), { tools });
    const { spans, meter } = await exported();
    expect(spans.map(({ attributes }) => attributes)).toEqual([{ ...attributesOf("broken"), ...place }]);
    expect(meter.scope.name).toBe("bridgewire");

    const metric = (name) => meter.metrics.find(({ descriptor }) => descriptor.name === name);
    const countsOf = (name) =>
      metric(name).dataPoints.map(({ attributes, value }) => [attributes, value.count ?? value]);
    const calls = [
      [attributesOf("quiet"), 2],
      [attributesOf("broken"), 1],
    ];
    expect(countsOf("bridge.tool.calls")).toEqual(calls);
    expect(countsOf("bridge.tool.duration")).toEqual(calls);
    expect(countsOf("bridge.tool.errors")).toEqual(calls.slice(1));
    expect(metric("bridge.tool.duration").descriptor.unit).toBe("ms");
  });
});
