/** The hosts' types are spelled out as far as they are used, so that an application needs only its own host. */
import type { ToolTrace } from "../../runtime/calls/tool.js";
import { entryOf } from "../../support/collections.js";
import { getBridgeTraces } from "../operation/requests.js";
import { Redactor } from "./redaction.js";

interface Payload {
  extensions?: object;
}

interface YogaOperation {
  args: { contextValue?: unknown };
}

interface YogaResult {
  result: unknown;
  setResult(result: never): void;
}

type YogaResultHook = (event: YogaResult) => { onNext(event: YogaResult): void } | undefined;

interface YogaPlugin {
  onPluginInit(event: { plugins: object[] }): void;
}

interface YogaHooks {
  onParams(event: { request: object }): void;
  onExecute(operation: YogaOperation): { onExecuteDone: YogaResultHook };
  onSubscribe(operation: YogaOperation): { onSubscribeResult: YogaResultHook };
  onExecutionResult(event: { request: object; result: unknown; context: unknown }): void;
  onResultProcess(event: YogaResult & { request: object }): void;
}

interface ApolloRequest {
  contextValue: unknown;
  response: {
    body?: { singleResult: Payload } | { initialResult: Payload };
    http: { headers: Map<string, string> };
  };
}

interface ApolloPlugin {
  requestDidStart(request: ApolloRequest): Promise<{
    willSendResponse(request: ApolloRequest): Promise<void>;
    willSendSubsequentPayload(request: ApolloRequest, payload: Payload): Promise<void>;
  }>;
}

/**
 * A Yoga plugin that puts each operation's traces in `extensions.traces`, with credentials redacted.
 * It needs the `trace` option of `bridgeTransform`. Every client sees them.
 */
export function useBridgeTracing(): YogaPlugin {
  // A response cache that came after these hooks would store the traces, and give them to the next user. `addPlugin`
  // would put them right after this plugin, so they are added to the end of the list itself.
  return { onPluginInit: ({ plugins }) => void plugins.push(yogaHooks()) };
}

/** A single result of an HTTP request gets its traces just before it is written, after every hook that could store it. */
function yogaHooks(): YogaHooks {
  const contextsByRequest = new WeakMap<object, Map<unknown, unknown>>();
  const tracing = ({ args: { contextValue } }: YogaOperation): YogaResultHook => {
    const addTraces = tracerOf(contextValue);
    const onNext = (event: YogaResult): void => {
      event.setResult(addTraces(event.result as Payload) as never);
    };
    return (event) => {
      if (isStream(event.result)) return { onNext };
      const isOverHttp = contextsByRequest.has((contextValue as { request: object } | undefined)?.request ?? {});
      if (!isOverHttp) onNext(event);
      return undefined;
    };
  };
  return {
    onParams: ({ request }) => void entryOf(contextsByRequest, request, () => new Map()),
    onExecute: (operation) => ({ onExecuteDone: tracing(operation) }),
    onSubscribe: (operation) => ({ onSubscribeResult: tracing(operation) }),
    onExecutionResult: ({ request, result, context }) => void contextsByRequest.get(request)?.set(result, context),
    onResultProcess(event) {
      const { request, result } = event;
      const contexts = contextsByRequest.get(request);
      if (!contexts || isStream(result)) return;
      const traced = Array.isArray(result)
        ? result.map((payload: Payload) => tracerOf(contexts.get(payload))(payload))
        : tracerOf([...contexts.values()][0])(result as Payload);
      event.setResult(traced as never);
    },
  };
}

function isStream(result: unknown): boolean {
  return Symbol.asyncIterator in (result as object);
}

/** `useBridgeTracing` for Apollo Server. */
export function apolloBridgeTracing(): ApolloPlugin {
  return {
    requestDidStart({ contextValue }) {
      const addTraces = tracerOf(contextValue);
      return Promise.resolve({
        async willSendResponse({ response }) {
          // Apollo starts this hook of every plugin in one go. So they all take the body before it is replaced below.
          await Promise.resolve();
          const { body, http } = response;
          if (!body || getBridgeTraces(contextValue).length === 0) return;
          response.body =
            "singleResult" in body
              ? { ...body, singleResult: addTraces(body.singleResult) }
              : { ...body, initialResult: addTraces(body.initialResult) };
          // Apollo's cache hints would otherwise invite a CDN to keep the traces.
          http.headers.set("cache-control", "no-store");
        },
        willSendSubsequentPayload: (_, payload) => Promise.resolve(void Object.assign(payload, addTraces(payload))),
      });
    },
  };
}

/** Gives a copy of each payload of one operation, with the traces that none before it had. With none, it gives the payload. */
function tracerOf(context: unknown): (payload: Payload) => Payload {
  let current: { traces: ToolTrace[]; sent: number; redactor: Redactor } | undefined;
  return (payload) => {
    const traces = getBridgeTraces(context);
    // Each event of a subscription has a list of its own.
    if (current?.traces !== traces) current = { traces, sent: 0, redactor: new Redactor() };
    if (current.sent === traces.length) return payload;
    const unsent = current.redactor.redact(traces.slice(current.sent));
    current.sent = traces.length;
    return { ...payload, extensions: { ...payload.extensions, traces: unsent } };
  };
}
