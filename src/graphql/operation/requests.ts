import { OperationTypeNode, type GraphQLResolveInfo, type ResponsePath } from "graphql";
import type { ToolTrace } from "../../runtime/calls/tool.js";
import type { Environment } from "../../runtime/run.js";
import { Session, startTally, type Tally } from "../../runtime/session.js";
import { createAttachment } from "../../support/attachment.js";
import { entryOf } from "../../support/collections.js";
import { signalOfExecutor, signalOfHost } from "./signals.js";
import type { SchemaWiring, WiringOf } from "./schema-wiring.js";
import { watcherOf } from "./watchers.js";
import type { Wiring } from "./wiring.js";
import type { BridgeOptions, DocumentSource } from "../options.js";

const MAX_TOOL_CALLS = 100_000;

/** As much of a resolver's `info` as tells which request it is called for, and for which place in the response. */
export type FieldPlace = Pick<GraphQLResolveInfo, "operation" | "path" | "variableValues">;

/** Finds the request that a resolver is called for. */
export class Requests {
  /** Absent if each request chooses its document. */
  readonly fixedWiring: SchemaWiring | undefined;
  private readonly requests = createAttachment<() => BridgeRequest>();

  constructor(
    private readonly source: DocumentSource,
    private readonly wiringOf: WiringOf,
    private readonly options: BridgeOptions,
  ) {
    this.fixedWiring = typeof source === "function" ? undefined : wiringOf(source);
  }

  /** `info` is a host's, which may have a signal. */
  of(context: unknown, place: FieldPlace, info?: GraphQLResolveInfo): BridgeRequest {
    const identity = identityOf(place);
    let request = this.requests.get(identity);
    if (!request) this.requests.set(identity, (request = this.begin(identity, context, info)));
    return request();
  }

  private begin(identity: object, context: unknown, info?: GraphQLResolveInfo): () => BridgeRequest {
    const { source, options } = this;
    return replayOf(() => {
      const wiring = this.fixedWiring ?? this.wiringOf(typeof source === "function" ? source(context) : source);
      if (!this.fixedWiring) wiring.translation.assertValid();
      return new BridgeRequest(identity, wiring, context, options, info && signalOfExecutor(info));
    });
  }
}

/** One query, one mutation, or one event of a subscription. */
export class BridgeRequest<Wired extends Wiring = SchemaWiring> {
  private host: (() => { signal: AbortSignal | undefined; context: unknown }) | undefined = undefined;
  readonly tally: Tally;
  private environment: Environment | undefined = undefined;
  private byRootField: Map<ResponsePath["key"], Environment> | undefined = undefined;

  constructor(
    identity: object,
    readonly wiring: Wired,
    private readonly context: unknown,
    private readonly options: BridgeOptions,
    private readonly executorSignal?: AbortSignal,
  ) {
    this.tally = startTally(options, options.maxToolCalls ?? MAX_TOOL_CALLS);
    if ((options.trace ?? "off") !== "off") this.tally.traces = collectTraces(identity, context);
  }

  /** The root fields of a mutation share no batch and no `memoize`: each must see what the one before it did. */
  environmentOf({ operation, path }: Pick<GraphQLResolveInfo, "operation" | "path">): Environment {
    if (operation.operation !== OperationTypeNode.MUTATION) return (this.environment ??= this.createEnvironment(false));
    this.byRootField ??= new Map();
    return entryOf(this.byRootField, rootOf(path).key, () => this.createEnvironment(true));
  }

  private createEnvironment(isMutation: boolean): Environment {
    const { options, wiring } = this;
    const { contextMapper, signalMapper } = options;
    this.host ??= replayOf(() => ({
      signal: signalMapper ? signalMapper(this.context) : signalOfHost(this.context, this.executorSignal),
      context: (contextMapper ? contextMapper(this.context) : this.context) ?? {},
    }));
    const { signal, context } = this.host();
    const watcher = watcherOf(this.context);
    const session = new Session(watcher ? { ...options, watcher } : options, signal, this.tally, isMutation);
    watcher?.sessionStarted(session);
    return { session, toolbox: wiring.toolbox, context, document: wiring.document };
  }
}

/** Calls `act` now, and gives a function that returns or throws what it did. A user's callback so runs only once. */
export function replayOf<Result>(act: () => Result): () => Result {
  try {
    const result = act();
    return () => result;
  } catch (thrown) {
    return () => {
      throw thrown;
    };
  }
}

/**
 * An object that is the same for all the resolvers of one request, and for no other. The context is not, since a server
 * may reuse it. `variableValues` is, except that some executors keep it for all the events of a subscription: there the
 * root of the path serves. graphql-jit, whose paths have no `typename`, makes new `variableValues` for each event.
 */
export function identityOf({ operation, path, variableValues }: FieldPlace): object {
  if (operation.operation !== OperationTypeNode.SUBSCRIPTION) return variableValues;
  const root = rootOf(path);
  return root.typename === undefined ? variableValues : root;
}

function rootOf(path: ResponsePath): ResponsePath {
  let root = path;
  while (root.prev) root = root.prev;
  return root;
}

const byRequest = new WeakMap<object, ToolTrace[]>();
const byContext = new WeakMap<object, ToolTrace[]>();

/** The list that all the bridges of a request add to, those of several `bridgeTransform` calls too. */
export function collectTraces(request: object, context: unknown): ToolTrace[] {
  const traces = entryOf(byRequest, request, () => []);
  if (typeof context === "object" && context !== null) byContext.set(context, traces);
  return traces;
}

/** The traces of all the bridges in the latest request, or subscription event, that had this context. */
export function getBridgeTraces(context: unknown): ToolTrace[] {
  return byContext.get(context as object) ?? [];
}
