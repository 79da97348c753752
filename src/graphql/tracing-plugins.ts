/** The hosts' types are spelled out as far as they are used, so that an application needs only its own host. */
import type { ToolTrace } from "../runtime/tool.js";
import { Redactor } from "./redaction.js";
import { getBridgeTraces } from "./traces.js";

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
  onExecute(operation: YogaOperation): { onExecuteDone: YogaResultHook };
  onSubscribe(operation: YogaOperation): { onSubscribeResult: YogaResultHook };
}

interface ApolloRequest {
  contextValue: unknown;
  response: { body?: { singleResult: Payload } | { initialResult: Payload } };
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
  return {
    onExecute: ({ args }) => ({ onExecuteDone: tracingResults(args.contextValue) }),
    onSubscribe: ({ args }) => ({ onSubscribeResult: tracingResults(args.contextValue) }),
  };
}

function tracingResults(context: unknown): YogaResultHook {
  const addTraces = tracerOf(context);
  const onNext = (event: YogaResult): void => {
    const payload = { ...(event.result as Payload) };
    if (addTraces(payload)) event.setResult(payload as never);
  };
  return (event) => {
    if (Symbol.asyncIterator in (event.result as object)) return { onNext };
    onNext(event);
    return undefined;
  };
}

/** `useBridgeTracing` for Apollo Server. */
export function apolloBridgeTracing(): ApolloPlugin {
  return {
    requestDidStart({ contextValue }) {
      const addTraces = tracerOf(contextValue);
      const willSend = (payload: Payload | undefined): Promise<void> => {
        if (payload) addTraces(payload);
        return Promise.resolve();
      };
      return Promise.resolve({
        willSendResponse: ({ response: { body } }) =>
          willSend(body && ("singleResult" in body ? body.singleResult : body.initialResult)),
        willSendSubsequentPayload: (_, payload) => willSend(payload),
      });
    },
  };
}

/** Gives each payload of one operation the traces that none before it had, and tells whether there were any. */
function tracerOf(context: unknown): (payload: Payload) => boolean {
  let current: { traces: ToolTrace[]; sent: number; redactor: Redactor } | undefined;
  return (payload) => {
    const traces = getBridgeTraces(context);
    // Each event of a subscription has a list of its own.
    if (current?.traces !== traces) current = { traces, sent: 0, redactor: new Redactor() };
    if (current.sent === traces.length) return false;
    payload.extensions = { ...payload.extensions, traces: current.redactor.redact(traces.slice(current.sent)) };
    current.sent = traces.length;
    return true;
  };
}
