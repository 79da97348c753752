/** Yoga's types are spelled out as far as they are used, so that Yoga need not be installed. */
import { print, type DocumentNode } from "graphql";
import type { GraphQLRequest } from "../recorder/query.js";
import { History } from "./history.js";
import { settingsOf, type InspectorOptions } from "./options.js";
import { isIntrospection, Recording, type Payload } from "./recording.js";
import { InspectorRoutes } from "./routes.js";

interface YogaRequest {
  request: Request;
  url: URL;
  serverContext?: unknown;
  fetchAPI: { Response: typeof Response };
  endResponse(response: Response): void;
}

/** What Yoga is given on Node. Other platforms have no `req`. */
interface NodeContext {
  req?: { httpVersion?: string; socket?: { remoteAddress?: string } };
}

interface YogaOperation {
  args: { contextValue?: unknown; document: unknown; operationName?: unknown; variableValues?: unknown };
}

type YogaResultHook = (event: {
  result: unknown;
}) => { onNext(event: { result: unknown }): void; onEnd(): void } | undefined;

export interface YogaHooks {
  onRequest(event: YogaRequest): Promise<void> | undefined;
  onResponse(event: { request: Request; response: Response }): void;
  onExecute(operation: YogaOperation): { onExecuteDone: YogaResultHook } | undefined;
  onSubscribe(operation: YogaOperation): { onSubscribeResult: YogaResultHook };
  onExecutionResult(event: { result: unknown; context: unknown }): void;
}

/**
 * A Yoga plugin that records each operation, and shows them on a page at `/inspect`.
 *
 * @example
 * createYoga({ schema, plugins: [useBridgeInspector()] });
 */
export function useBridgeInspector(options?: InspectorOptions<Request>): YogaHooks {
  const settings = settingsOf(options);
  const history = new History(settings.maxOperations, settings.maxBytes);
  const routes = new InspectorRoutes(settings, history);
  const answered = new WeakSet<Request>();
  /** By context. An introspection query has no recording. */
  const executed = new WeakMap<object, Recording | undefined>();

  const respond = async (event: YogaRequest): Promise<void> => {
    const { request, url, serverContext, fetchAPI } = event;
    const { httpVersion, socket } = (serverContext as NodeContext | undefined)?.req ?? {};
    // HTTP/2 has the host only in the URL.
    const header = (name: string): string | undefined =>
      request.headers.get(name) ?? (name === "host" ? url.host : undefined);
    answered.add(request);
    const { body, ...init } = await routes.answer({
      request,
      method: request.method,
      path: url.pathname,
      peer: socket?.remoteAddress,
      httpVersion,
      header,
    });
    event.endResponse(new fetchAPI.Response(request.method === "HEAD" ? null : body, init));
  };

  const start = ({ args }: YogaOperation, isEvent = false): Recording => {
    const recording = new Recording(history, args.contextValue as object, requestOf(args), isEvent);
    executed.set(args.contextValue as object, recording);
    return recording;
  };

  return {
    onRequest: (event) => (routes.has(event.url.pathname) ? respond(event) : undefined),
    onResponse({ request, response }) {
      if (!answered.has(request)) return;
      // By default Yoga lets every origin read every response, with its cookies.
      for (const name of ["origin", "credentials"]) response.headers.delete(`access-control-allow-${name}`);
    },
    onExecute(operation) {
      const { contextValue, document, operationName } = operation.args;
      if (isIntrospection(document as DocumentNode, operationName as string | undefined)) {
        return void executed.set(contextValue as object, undefined);
      }
      const recording = start(operation);
      return {
        onExecuteDone({ result }) {
          if (isStream(result))
            return { onNext: (part) => recording.add(part.result as Payload), onEnd: () => recording.end() };
          recording.end(result as Payload);
          return undefined;
        },
      };
    },
    onSubscribe(operation) {
      let recording = start(operation, true);
      // Each event is an operation of its own in the history.
      const onNext = ({ result }: { result: unknown }): void => {
        recording.end(result as Payload);
        recording = start(operation, true);
      };
      return {
        onSubscribeResult({ result }) {
          if (isStream(result)) return { onNext, onEnd: () => recording.discard() };
          recording.end(result as Payload);
          return undefined;
        },
      };
    },
    /** For what the hooks above don't see end: a query that is invalid, or answered from a cache, or aborted. */
    onExecutionResult({ result, context }) {
      if (!result || isStream(result)) return;
      const { params } = context as { params?: Partial<GraphQLRequest> };
      if (executed.has(context as object)) return executed.get(context as object)?.end(result);
      if (typeof params?.query !== "string" || params.operationName === "IntrospectionQuery") return;
      new Recording(history, {}, { ...params, query: params.query }).end(result);
    },
  };
}

function requestOf(args: YogaOperation["args"]): GraphQLRequest {
  const document = args.document as DocumentNode;
  return {
    query: document.loc?.source.body ?? print(document),
    operationName: args.operationName as string | undefined,
    variables: args.variableValues as GraphQLRequest["variables"],
  };
}

function isStream(result: unknown): boolean {
  return Symbol.asyncIterator in Object(result);
}
