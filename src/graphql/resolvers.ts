import { defaultFieldResolver, type GraphQLResolveInfo } from "graphql";
import { WHOLE, type Demand, type View } from "../interpreter/lazy/view.js";
import { Pending } from "../runtime/pending.js";
import { resolveAtOnce } from "./at-once.js";
import { deliver } from "./deliver.js";
import { operationOf, ownResolvers, type Field, type Fields, type Resolver } from "./fields.js";
import type { BridgeOptions } from "./options.js";
import type { Request, Requests } from "./requests.js";
import { Selection, type Adapter } from "./selection.js";
import { snapshotOf } from "./snapshot.js";
import { Source } from "./source.js";
import { promiseFor } from "./stranded-promises.js";
import type { Wiring } from "./wiring.js";

/** One call of a resolver. */
export type Call = Parameters<Resolver>;

/** Makes the resolvers of a transformed schema. */
export class Resolvers implements Adapter {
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
    const resolve = this.choose(field);
    if (!field.isHandWritten && !this.mayBeBridged(field)) ownResolvers.add(resolve);
    return resolve;
  }

  mayBeBridged(field: Field): boolean {
    const { fixedWiring } = this.requests;
    return !fixedWiring || operationOf(field, fixedWiring) !== undefined;
  }

  private choose(field: Field): Resolver {
    const { requests } = this;
    const unbridged = field.isHandWritten ? handWritten(field) : this.wired(field);
    if (!this.mayBeBridged(field)) return unbridged;
    return (source, args, context, info) => {
      const request = requests.of(context, info);
      const operation = operationOf(field, request.wiring);
      if (operation === undefined) return unbridged(source, args, context, info);
      return this.run(operation, field, request, [source, args, context, info]);
    };
  }

  private run(operation: string, field: Field, request: Request, [source, args, context, info]: Call): unknown {
    const environment = request.environmentOf(info);
    const demand = this.demandOf(field, context, info);
    const parent = Source.viewOf(source) ?? source;
    if (this.options.executeBridge) {
      return resolveAtOnce({ operation, input: args, parent }, demand, environment, this.options, info);
    }
    const bridge = request.wiring.bridge(operation);
    const frame = bridge.start(environment, args, parent);
    const attempt = (): unknown => deliver(bridge.result(frame, demand), field, frame, info);
    const result = attempt();
    return result instanceof Pending ? promiseFor(info, result, attempt) : result;
  }

  /** A field with no resolver of its own pulls its wire. */
  private wired(field: Field): Resolver {
    const { name, resolve = name in Object.prototype ? uninheritedField : defaultFieldResolver } = field;
    return (source, args, context, info) => {
      const view = Source.viewOf(source);
      if (!view) return resolve(source, args, context, info);
      const demand = this.demandOf(field, context, info);
      const outcome = view.get(name, demand);
      if (typeof outcome !== "object" && outcome !== undefined) return outcome;
      const result = deliver(outcome, field, view.frame, info);
      return result instanceof Pending ? pullLater(result, view, field, demand, info) : result;
    };
  }

  private demandOf(field: Field, context: unknown, info: GraphQLResolveInfo): Demand {
    return field.kind === "leaf" ? WHOLE : new Selection(this, field, info.fieldNodes, context, info);
  }
}

/** For data that a wire passes along. The default resolver would call `toString` or `valueOf` where that key is missing. */
const uninheritedField: Resolver = (source, args, context, info) => {
  const isInherited = Reflect.get(Object(source), info.fieldName) === Reflect.get(Object.prototype, info.fieldName);
  return isInherited ? undefined : defaultFieldResolver(source, args, context, info);
};

/** Apart from `wired`, so that a field that is ready pays for no closure. */
function pullLater(blocker: Pending, view: View, field: Field, demand: Demand, info: GraphQLResolveInfo): unknown {
  return promiseFor(info, blocker, () => deliver(view.get(field.name, demand), field, view.frame, info));
}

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
