import { defaultFieldResolver, type GraphQLResolveInfo } from "graphql";
import { readerOf } from "../interpreter/lazy/fixed-view.js";
import { WHOLE, type Demand, type View } from "../interpreter/lazy/view.js";
import { Pending } from "../runtime/pending.js";
import type { Frame } from "../runtime/run.js";
import { resolveAtOnce } from "./at-once.js";
import { deliver } from "./deliver.js";
import { operationOf, ownResolvers, type Field, type Fields, type Resolver } from "./fields.js";
import type { BridgeOptions } from "./options.js";
import type { Requests } from "./requests.js";
import { Selection, type Adapter } from "./selection.js";
import { SharedWait } from "./shared-wait.js";
import { snapshotOf } from "./snapshot.js";
import { Source } from "./source.js";
import { promiseFor } from "./stranded-promises.js";
import type { Wiring } from "./wiring.js";

/** Makes the resolvers of a transformed schema. */
export class Resolvers implements Adapter {
  private readonly made = new WeakSet<Resolver>();

  constructor(
    readonly fields: Fields,
    private readonly requests: Requests,
    private readonly options: BridgeOptions,
  ) {}

  wiringOf(context: unknown, info: GraphQLResolveInfo): Wiring {
    return this.requests.fixedWiring ?? this.requests.of(context, info).wiring;
  }

  /** For a field that a bridge may answer, or whose source a bridge may have made. */
  resolverOf(field: Field): Resolver {
    const isOurs = (resolve: Resolver | undefined): boolean => resolve !== undefined && this.made.has(resolve);
    const wait = field.kind === "object" ? new SharedWait(field, this.fields, isOurs) : undefined;
    const unbridged = field.isHandWritten ? handWritten(field) : this.wired(field, wait);
    const resolve = this.mayBeBridged(field) ? this.bridged(field, wait, unbridged) : unbridged;
    if (resolve === unbridged && !field.isHandWritten) ownResolvers.add(resolve);
    this.made.add(resolve);
    return resolve;
  }

  mayBeBridged(field: Field): boolean {
    const { fixedWiring } = this.requests;
    return !fixedWiring || operationOf(field, fixedWiring) !== undefined;
  }

  /** Starts one run of the field's bridge, if the request's document has one. */
  private bridged(field: Field, wait: SharedWait | undefined, unbridged: Resolver): Resolver {
    const { requests, options } = this;
    return (source, args, context, info) => {
      const request = requests.of(context, info);
      const operation = operationOf(field, request.wiring);
      if (operation === undefined) return unbridged(source, args, context, info);
      const environment = request.environmentOf(info);
      const demand = this.demandOf(field, context, info);
      const parent = Source.viewOf(source) ?? source;
      if (options.executeBridge)
        return resolveAtOnce({ operation, input: args, parent }, demand, environment, options, info);
      const bridge = request.wiring.bridge(operation);
      const frame = bridge.start(environment, args, parent, info.path);
      return respond(() => bridge.result(frame, demand), field, wait, frame, info);
    };
  }

  /** A field with no resolver of its own pulls its wire. */
  private wired(field: Field, wait: SharedWait | undefined): Resolver {
    const { name, kind, resolve = name in Object.prototype ? uninheritedField : defaultFieldResolver } = field;
    const read = readerOf(name);
    const pull = (view: View, demand: Demand, info: GraphQLResolveInfo): unknown =>
      respond(() => view.get(name, demand), field, wait, view.frame, info);
    return (source, args, context, info) => {
      const view = Source.viewOf(source);
      if (!view) return resolve(source, args, context, info);
      if (kind !== "leaf") return pull(view, this.demandOf(field, context, info), info);
      // Most fields end here, with no closure made.
      const outcome = read(view);
      if (typeof outcome !== "object" && outcome !== undefined) return outcome;
      return outcome instanceof Pending ? pull(view, WHOLE, info) : deliver(outcome, field, view.frame, info);
    };
  }

  private demandOf(field: Field, context: unknown, info: GraphQLResolveInfo): Demand {
    return field.kind === "leaf" ? WHOLE : new Selection(this, field, info.fieldNodes, context, info);
  }
}

/** What `evaluate` comes to: as a value if it is ready, or else as a promise. */
function respond(
  evaluate: () => unknown,
  field: Field,
  wait: SharedWait | undefined,
  frame: Frame,
  info: GraphQLResolveInfo,
): unknown {
  let awaited: unknown;
  const attempt = (): unknown => {
    if (awaited) return deliver(awaited, field, frame, info);
    const outcome = evaluate();
    const blocker = wait?.before(outcome, info);
    if (blocker) awaited = outcome;
    return blocker ?? deliver(outcome, field, frame, info);
  };
  const result = attempt();
  return result instanceof Pending ? promiseFor(info, result, attempt) : result;
}

/** For data that a wire passes along. The default resolver would call `toString` or `valueOf` where that key is missing. */
const uninheritedField: Resolver = (source, args, context, info) => {
  const isInherited = Reflect.get(Object(source), info.fieldName) === Reflect.get(Object.prototype, info.fieldName);
  return isInherited ? undefined : defaultFieldResolver(source, args, context, info);
};

function handWritten({ resolve, requires }: Field): Resolver {
  return (source, args, context, info) => {
    const view = Source.viewOf(source);
    if (!view) return resolve!(source, args, context, info);
    const attempt = (): object => (requires ? snapshotOf(view, requires) : Source.snapshotOf(source as Source));
    const snapshot = attempt();
    if (!(snapshot instanceof Pending)) return resolve!(snapshot, args, context, info);
    return promiseFor(info, snapshot, attempt).then((ready) => resolve!(ready, args, context, info));
  };
}
