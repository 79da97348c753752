import { context, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { createHttpCall } from "bridgewire";
import { executeBridge } from "bridgewire/compiler";
import { createYoga } from "graphql-yoga";
import { describe, expect, it, onTestFinished } from "vitest";
import { bridgeOf, gate, schemaOf, spy } from "../support.js";
import { listen } from "../../support/servers.js";
import { ask } from "./support.js";

const CLIENTS = Array.from({ length: 20 }, (_, index) => `client-${index}`);

function registerSdk() {
  const exporter = new InMemorySpanExporter();
  const provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  trace.setGlobalTracerProvider(provider);
  onTestFinished(() => {
    for (const api of [context, trace]) api.disable();
    return provider.shutdown();
  });
  return () => provider.forceFlush().then(() => exporter.getFinishedSpans());
}

/** As HTTP instrumentation does, it makes a span that is active for each request. */
const traced = (handler) => (request, response) =>
  trace.getTracer("test").startActiveSpan(request.headers.client, (span) => {
    response.on("finish", () => span.end());
    handler(request, response);
  });

describe.each([
  ["field by field", undefined],
  ["by the compiler", executeBridge],
])("under Yoga, in bridges that are run %s", (_, engine) => {
  it("a tool's span is a child of its own request's: first, dependent, batched or after a shared call", async () => {
    const exported = registerSdk();
    const everyoneWaits = gate();
    let arrived = 0;
    const origin = await listen((_, reply) => reply.setHeader("cache-control", "max-age=60").end("hello"));
    const note = (client) => void trace.getActiveSpan().setAttribute("client", client);
    const tools = {
      api: createHttpCall(),
      // One promise wakes all the requests at once, from within the last of them.
      first: ({ client }) => (
        note(client),
        ++arrived === CLIENTS.length && everyoneWaits.open(1),
        everyoneWaits.opened
      ),
      ready: ({ client }) => (note(client), 1),
      many: spy(async (inputs) => (note(inputs[0].client), inputs.map(() => 1)), { batch: true }),
      last: async ({ client }) => (note(client), 1),
    };
    const call = (tool, after) => `with ${tool}  ${tool}.client <- c.client  ${tool}.after <- ${after}`;
    const blocks =
      bridgeOf(
        "Query.rows",
        `with context as c  ${call("first", "0")}  with api  api.baseUrl = "${origin}"  api.page <- first
        ${call("ready", "api")}  o <- [1, 2][] as n { .id <- ready }`,
      ) +
      bridgeOf(
        "Row.n",
        `with context as c  with parent as p  ${call("many", "p.id")}  ${call("last", "many")}  o <- last`,
      );
    const schema = schemaOf("type Query { rows: [Row] } type Row { n: Int }", blocks, {
      tools,
      executeBridge: engine,
      contextMapper: ({ request }) => ({ client: request.headers.get("client") }),
    });
    const url = `${await listen(traced(createYoga({ schema })))}/graphql`;
    const results = await Promise.all(CLIENTS.map((client) => ask(url, "{ rows { n } }", { headers: { client } })));
    expect(results).toEqual(CLIENTS.map(() => ({ data: { rows: [{ n: 1 }, { n: 1 }] } })));

    const spans = await exported();
    for (const client of CLIENTS) {
      const { spanId } = spans.find(({ name }) => name === client).spanContext();
      const children = spans.filter(({ parentSpanContext }) => parentSpanContext?.spanId === spanId);
      expect(children.map(({ attributes }) => [attributes["bridge.tool.name"], attributes.client ?? client])).toEqual(
        ["first", "api", "ready", "many", "last", "last"].map((tool) => [tool, client]),
      );
    }
  });
});
