/** Apollo's and Node's types are spelled out as far as they are used, so that neither need be installed. */
import type { DocumentNode } from "graphql";
import type { GraphQLRequest } from "../recorder/query.js";
import { History } from "./history.js";
import { settingsOf, type InspectorOptions } from "./options.js";
import { isIntrospection, Recording, type Payload } from "./recording.js";
import { InspectorRoutes } from "./routes.js";

interface NodeRequest {
  method?: string;
  url?: string;
  httpVersion?: string;
  /** Express's, which keeps the path that the middleware is mounted at. */
  originalUrl?: string;
  headers: Record<string, string | string[] | undefined>;
  socket: { remoteAddress?: string };
}

interface NodeResponse {
  removeHeader(name: string): void;
  writeHead(status: number, headers?: Record<string, string>): unknown;
  end(body?: string | Uint8Array): unknown;
}

interface ApolloRequest {
  contextValue: object;
  request: Partial<GraphQLRequest>;
  source?: string;
  document?: DocumentNode;
  response: { body?: { singleResult: object } | { initialResult: object } };
}

interface ApolloListener {
  executionDidStart(request: ApolloRequest): Promise<void>;
  willSendResponse(request: ApolloRequest): Promise<void>;
  willSendSubsequentPayload(request: ApolloRequest, payload: { hasNext: boolean }): Promise<void>;
}

export interface ApolloInspector<Request> {
  requestDidStart(): Promise<ApolloListener>;
  /** Serves the page, in Express or as the listener of a Node server. It passes other requests to `next`. */
  middleware: (request: Request, response: NodeResponse, next?: (error?: unknown) => void) => void;
}

/**
 * An Apollo Server plugin that records each operation. A plugin can't add a route, so mount its `middleware` too.
 *
 * @example
 * const inspector = apolloBridgeInspector();
 * const server = new ApolloServer({ schema, plugins: [inspector] });
 * app.use(inspector.middleware);
 */
export function apolloBridgeInspector<Request extends NodeRequest = NodeRequest>(
  options?: InspectorOptions<Request>,
): ApolloInspector<Request> {
  const settings = settingsOf(options);
  const history = new History(settings.maxOperations, settings.maxBytes);
  const routes = new InspectorRoutes(settings, history);
  return {
    requestDidStart: () => Promise.resolve(listenerOf(history)),
    middleware(request, response, next) {
      const passOn = next ?? ((error): void => void (response.writeHead(error ? 500 : 404), response.end()));
      const path = (request.originalUrl ?? request.url ?? "").split("?")[0]!;
      if (!routes.has(path)) return passOn();
      const { socket, httpVersion } = request;
      const header = (name: string): string | undefined => request.headers[name]?.toString();
      routes
        .answer({ request, method: request.method ?? "", path, peer: socket.remoteAddress, httpVersion, header })
        .then(({ status, headers, body }) => {
          // An application's `cors()` may have come first.
          for (const name of ["origin", "credentials"]) response.removeHeader(`access-control-allow-${name}`);
          response.writeHead(status, headers);
          response.end(body);
        })
        // To Express, `next()` with no error means that the request is another route's.
        .catch((error: unknown) => passOn(error ?? new Error('The inspector\'s "authorize" failed.')));
    },
  };
}

function listenerOf(history: History): ApolloListener {
  let recording: Recording | undefined;
  const start = ({ contextValue, request, source, document }: ApolloRequest): void => {
    if (recording || (document && isIntrospection(document, request.operationName))) return;
    recording = new Recording(history, contextValue, { ...request, query: source ?? request.query ?? "" });
  };
  return {
    executionDidStart: (request) => Promise.resolve(start(request)),
    willSendResponse(request) {
      // A query that is invalid, or answered from a cache, is never executed.
      start(request);
      const { body } = request.response;
      if (body && "initialResult" in body) recording?.add(body.initialResult);
      else recording?.end(body?.singleResult);
      return Promise.resolve();
    },
    willSendSubsequentPayload(_, payload) {
      recording?.add(payload as Payload);
      if (!payload.hasNext) recording?.end();
      return Promise.resolve();
    },
  };
}
