import { OperationTypeNode, type GraphQLResolveInfo, type ResponsePath } from "graphql";
import type { ToolTrace } from "../../runtime/calls/tool.js";
import { Environment } from "../../runtime/run.js";
import { Session, startTally, type Tally } from "../../runtime/session.js";
import { entryOf } from "../../support/collections.js";
import { rootOf, type RequestNotes } from "./notes.js";
import { signalOfExecutor, signalOfHost } from "./signals.js";
import type { SchemaWiring, WiringOf } from "./schema-wiring.js";
import { watcherOf } from "./watchers.js";
import type { Wiring } from "./wiring.js";
import type { BridgeOptions, DocumentSource } from "../options.js";

const MAX_TOOL_CALLS = 100_000;

/** How one transform began a request. A user's function that chooses the document runs only once, even if it throws. */
export class Beginning {
  constructor(
    readonly of: Requests,
    readonly request: () => BridgeRequest,
    readonly earlier: Beginning | undefined,
  ) {}
}

/** Finds the request that a resolver is called for. */
export class Requests {
  /** Absent if each request chooses its document. */
  readonly fixedWiring: SchemaWiring | undefined;

  constructor(
    private readonly source: DocumentSource,
    private readonly wiringOf: WiringOf,
    private readonly options: BridgeOptions,
  ) {
    this.fixedWiring = typeof source === "function" ? undefined : wiringOf(source);
  }

  /** `info` is a host's, which may have a signal. */
  of(context: unknown, notes: RequestNotes, info?: GraphQLResolveInfo): BridgeRequest {
    let { beginning } = notes;
    while (beginning && beginning.of !== this) beginning = beginning.earlier;
    return (beginning ?? this.begin(context, notes, info)).request();
  }

  private begin(context: unknown, notes: RequestNotes, info?: GraphQLResolveInfo): Beginning {
    const { source, options } = this;
    const request = replayOf(() => {
      const wiring = this.fixedWiring ?? this.wiringOf(typeof source === "function" ? source(context) : source);
      if (!this.fixedWiring) wiring.translation.assertValid();
      return new BridgeRequest(notes, wiring, context, options, info && signalOfExecutor(info));
    });
    return (notes.beginning = new Beginning(this, request, notes.beginning));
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
    return new Environment(session, wiring.toolbox, context, wiring.document);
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
