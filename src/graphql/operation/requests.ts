import { OperationTypeNode, type GraphQLResolveInfo } from "graphql";
import type { Environment } from "../../runtime/run.js";
import { Session, startTally, type Tally } from "../../runtime/session.js";
import { createAttachment } from "../../support/attachment.js";
import { entryOf } from "../../support/collections.js";
import type { BridgeOptions, DocumentSource } from "../options.js";
import { signalOfExecutor, signalOfHost } from "./signals.js";
import { collectTraces } from "../tracing/traces.js";
import type { Wiring, WiringOf } from "./wiring.js";

const MAX_TOOL_CALLS = 100_000;

type Path = GraphQLResolveInfo["path"];

/** Finds the request that a resolver is called for. */
export class Requests {
  /** Absent if each request chooses its document. */
  readonly fixedWiring: Wiring | undefined;
  private readonly requests = createAttachment<Request | { thrown: unknown }>();

  constructor(
    private readonly source: DocumentSource,
    private readonly wiringOf: WiringOf,
    private readonly options: BridgeOptions,
  ) {
    this.fixedWiring = typeof source === "function" ? undefined : wiringOf(source);
  }

  of(context: unknown, info: GraphQLResolveInfo): Request {
    const identity = identityOf(info);
    let request = this.requests.get(identity);
    if (!request) this.requests.set(identity, (request = this.begin(identity, context, info)));
    if (request instanceof Request) return request;
    throw request.thrown;
  }

  private begin(identity: object, context: unknown, info: GraphQLResolveInfo): Request | { thrown: unknown } {
    try {
      const wiring = this.fixedWiring ?? this.chooseWiring(context);
      return new Request(identity, wiring, context, this.options, signalOfExecutor(info));
    } catch (thrown) {
      return { thrown };
    }
  }

  private chooseWiring(context: unknown): Wiring {
    const document = (this.source as Extract<DocumentSource, (context: unknown) => unknown>)(context);
    return this.wiringOf(document);
  }
}

/** One query, one mutation, or one event of a subscription. */
export class Request {
  private shared: Omit<Environment, "session"> | { thrown: unknown } | undefined = undefined;
  private signal: AbortSignal | undefined = undefined;
  readonly tally: Tally;
  private environment: Environment | undefined = undefined;
  private byRootField: Map<Path["key"], Environment> | undefined = undefined;

  constructor(
    identity: object,
    readonly wiring: Wiring,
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
    const shared = (this.shared ??= this.mapContext());
    if ("thrown" in shared) throw shared.thrown;
    const { toolbox, context, document } = shared;
    return { session: new Session(this.options, this.signal, this.tally, isMutation), toolbox, context, document };
  }

  private mapContext(): NonNullable<Request["shared"]> {
    const { contextMapper, signalMapper } = this.options;
    const { toolbox, document } = this.wiring;
    try {
      this.signal = signalMapper ? signalMapper(this.context) : signalOfHost(this.context, this.executorSignal);
      return { toolbox, document, context: (contextMapper ? contextMapper(this.context) : this.context) ?? {} };
    } catch (thrown) {
      return { thrown };
    }
  }
}

/**
 * Not the context, which a server may reuse. Every executor makes `variableValues` anew for each operation, but
 * some keep it for all the events of a subscription. Those make one root path for each event. graphql-jit, whose
 * paths have no `typename`, makes one for each call, and new `variableValues` for each event.
 */
export function identityOf({ operation, path, variableValues }: GraphQLResolveInfo): object {
  if (operation.operation !== OperationTypeNode.SUBSCRIPTION) return variableValues;
  const root = rootOf(path);
  return root.typename === undefined ? variableValues : root;
}

function rootOf(path: Path): Path {
  let root = path;
  while (root.prev) root = root.prev;
  return root;
}
