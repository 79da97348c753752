import { defaultFieldResolver, isAbstractType } from "graphql";
import type { GraphQLResolveInfo, GraphQLSchema, ResponsePath } from "graphql";
import { rootTypesOf } from "../../fields/guards.js";
import { ownResolvers, type Resolver } from "../../fields/resolvers.js";
import { readerOf } from "../../runtime/output/open.js";
import { EVERY_FIELD, WHOLE, type View } from "../../runtime/output/view.js";
import { Signal } from "../../runtime/scheduler/halt.js";
import { Pending, toPromise } from "../../runtime/scheduler/pending.js";
import { fitted } from "../fitting/fit.js";
import { BridgedField, noteBridgedField } from "../fitting/origins.js";
import { notesOf } from "../operation/notes.js";
import type { Requests } from "../operation/requests.js";
import { QueryDemand, type Transformed } from "../operation/demand.js";
import type { SchemaWiring } from "../operation/schema-wiring.js";
import { bridgeToRun, isWatched, watched } from "../operation/watchers.js";
import type { BridgeOptions } from "../options.js";
import { BridgeAnswer, demandOf, WireAnswer, type AnsweredField } from "./answers.js";
import { HostAsker, type Asker } from "./asker.js";
import { resolveAtOnce } from "./at-once.js";
import { deliver } from "./deliver.js";
import { bridgeAsks, plainFields, wireAsks, type Ask, type PlainField } from "./direct.js";
import { SharedWait } from "./shared-wait.js";
import { asSource, snapshotOf, snapshotOfSource, ViewSource } from "./source.js";
import { notePromise } from "./stranded-promises.js";
import { operationOf, type FieldFacts, type Fields } from "../schema/fields.js";
import { noteSupply, supplyIn, type Supply } from "../upstream/supplies.js";
import { readingDirectly, inSchemaTerms, translating, translatingResolvers } from "./translating.js";

/** Those of every transform. A later one takes some of them for hand-written, but they still pass a bridge's data on. */
const madeResolvers = new WeakSet<Resolver>();

/** Makes the resolvers of a transformed schema. */
export class Resolvers implements Transformed {
  /** The schema that has these resolvers, once it is made. */
  schema: GraphQLSchema | undefined = undefined;
  private readonly made = new WeakSet<Resolver>();
  private foreignTypes: Set<string> | undefined = undefined;

  constructor(
    private readonly original: GraphQLSchema,
    readonly fields: Fields,
    private readonly requests: Requests,
    private readonly options: BridgeOptions,
  ) {}

  wiringOf(context: unknown, info: GraphQLResolveInfo): SchemaWiring {
    return this.requests.fixedWiring ?? this.requests.of(context, notesOf(info), info).wiring;
  }

  /** For a field that a bridge may answer, or whose source a bridge may have made. */
  resolverOf(field: FieldFacts): Resolver {
    const isOurs = (resolve: Resolver | undefined): boolean => resolve !== undefined && this.made.has(resolve);
    const wait = field.kind === "object" ? new SharedWait(field, isOurs) : undefined;
    const answered: AnsweredField = { field, wait, transformed: this, options: this.options };
    const unbridged = field.isHandWritten ? fitting(handWritten(field), field) : this.unwritten(answered);
    const resolve = this.mayBeBridged(field) ? this.bridged(answered, unbridged) : unbridged;
    if (resolve === unbridged && !field.isHandWritten) ownResolvers.add(resolve);
    this.made.add(resolve);
    madeResolvers.add(resolve);
    return resolve;
  }

  mayBeBridged(field: FieldFacts): boolean {
    const { fixedWiring } = this.requests;
    return !fixedWiring || operationOf(field, fixedWiring) !== undefined;
  }

  /** Starts one run of the field's bridge, if the request's document has one. */
  private bridged(answered: AnsweredField, unbridged: Resolver): Resolver {
    const { requests, options } = this;
    const { field } = answered;
    const ask: Ask = (source, args, asker) => {
      const { context, path, notes } = asker;
      const request = requests.of(context, notes, asker instanceof HostAsker ? asker.info : undefined);
      const { wiring } = request;
      const operation = operationOf(field, wiring);
      if (operation === undefined) return unbridged(asSource(source), args, context, asker.info);
      const environment = request.environmentOf(asker);
      const parent = ViewSource.viewOf(source) ?? source;
      const origin = new BridgedField(path, operation, wiring, environment);
      const input = wiring.translation.inputOf(field, args);
      const supply = this.supplyOf(origin, wiring);
      if (field.kind !== "leaf") {
        noteBridgedField(origin, notes);
        noteSupply(supply, path, notes);
      }
      const selection = field.isMutation ? demandOf(answered, asker) : undefined;
      const isUnread = selection instanceof QueryDemand && wiring.bridge(operation).isUnreadBy(selection);
      if (options.executeBridge) {
        const demand = isUnread ? EVERY_FIELD : demandOf(answered, asker);
        const data = resolveAtOnce({ operation, input, parent }, demand, environment, options, asker.info);
        return fittedLater(data, answered, origin, supply, context, asker.info);
      }
      const bridge = bridgeToRun(wiring, operation, environment);
      if (asker.inputGenerator) bridge.generateInputs(asker.inputGenerator);
      const frame = bridge.start(environment, input, parent, path);
      return new BridgeAnswer(answered, asker, bridge, frame, isUnread, origin, supply).respond(isVeryDeep(path));
    };
    const resolve: Resolver = (source, args, context, info) => ask(source, args, new HostAsker(context, info));
    // A hand-written resolver that is only sometimes replaced must get the same source as its neighbours.
    if (requests.fixedWiring || !field.isHandWritten) bridgeAsks.set(resolve, ask);
    return resolve;
  }

  private supplyOf(origin: BridgedField, wiring: SchemaWiring): Supply | undefined {
    const { translation } = wiring;
    if (translation.isEmpty) return undefined;
    const wires = this.options.executeBridge && wiring.wiresOf(origin.operation);
    return { origin, translation, wires, typeNames: undefined };
  }

  /** For a field with no resolver. Only one that some document may translate pays for asking whether it does. */
  private unwritten(answered: AnsweredField): Resolver {
    const { field } = answered;
    const plain = this.wired(answered);
    const fixed = this.requests.fixedWiring?.translation;
    const leadsToWires = this.options.executeBridge !== undefined && field.kind !== "leaf" && !fixed?.isEmpty;
    const wasTranslating = field.resolve !== undefined && translatingResolvers.has(field.resolve);
    if (fixed && !fixed.of(field) && !leadsToWires && !wasTranslating) return plain;
    const askWire = (view: View, asker: Asker, supply = supplyIn(asker.notes, asker.path.prev)): unknown => {
      const translation = supply?.translation.of(field);
      return new WireAnswer(answered, asker, view, translation?.upstream, translation && supply).respond();
    };
    const readWire = (view: View, supply: Supply, context: unknown, info: GraphQLResolveInfo): unknown => {
      const isDirect = field.kind === "leaf" && !isWatched(view);
      const ready = isDirect ? view.get(field.name, WHOLE, supply.translation.of(field)!.upstream) : undefined;
      return typeof ready === "string" || typeof ready === "number" || typeof ready === "boolean"
        ? inSchemaTerms(ready, answered, undefined, supply, context, info)
        : askWire(view, new HostAsker(context, info), supply);
    };
    const resolve = translating(field, plain, readWire, this.options);
    const translation = fixed?.of(field);
    this.foreignTypes ??= this.findForeignTypes();
    const isOnlyOurs = translation && !wasTranslating && !this.foreignTypes.has(field.ownerName);
    const chosen = isOnlyOurs ? readingDirectly(resolve, field, translation, this) : resolve;
    if (fixed && translation && !this.options.executeBridge) {
      const renamed = { translation: fixed, upstream: translation.upstream, leaf: translation.leaf };
      plainFields.set(chosen, {
        readsData: !(field.name in Object.prototype),
        renamed,
        missingKeys: field.missingKeys,
      });
    }
    if (!this.options.executeBridge) wireAsks.set(chosen, askWire);
    return chosen;
  }

  /** The names of the types of which something other than a bridge may give a value: a resolver, or the root value. */
  private findForeignTypes(): Set<string> {
    const names = new Set(rootTypesOf(this.original).map(({ name }) => name));
    const unbridgedOf = (owner: string): FieldFacts[] =>
      [...(this.fields.get(owner)?.values() ?? [])].filter((field) => !this.mayBeBridged(field));
    for (const field of [...this.fields.keys()].flatMap(unbridgedOf))
      if (field.isHandWritten) names.add(field.typeName);
    for (const name of names) {
      const type = this.original.getType(name);
      if (isAbstractType(type)) for (const member of this.original.getPossibleTypes(type)) names.add(member.name);
      for (const field of unbridgedOf(name)) names.add(field.typeName);
    }
    return names;
  }

  /** Evaluates a field's wire if a bridge made the source, or else reads the key. */
  private wired(answered: AnsweredField): Resolver {
    const { field } = answered;
    const { name, kind, isUsual, resolve = name in Object.prototype ? uninheritedField : defaultFieldResolver } = field;
    const read = readerOf(name);
    const fromData: PlainField["fromData"] = (value, source, context, info) => {
      if (value === undefined) field.missingKeys.look(source, info);
      return fitted(value, field, context, info);
    };
    const readData: Resolver = (source, args, context, info) => {
      const value = resolve(source, args, context, info);
      return isUsual(value) ? value : fromData(value, source, context, info);
    };
    const askWire = (view: View, asker: Asker): unknown =>
      new WireAnswer(answered, asker, view, undefined, undefined).respond();
    const fromWire: PlainField["fromWire"] = (outcome, view, context, info) => {
      if (outcome instanceof Pending) return askWire(view, new HostAsker(context, info));
      if (outcome instanceof Signal) field.missingKeys.look(view, info);
      return fitted(deliver(outcome, field, view.frame, info), field, context, info);
    };
    const resolver: Resolver = (source, args, context, info) => {
      const view = ViewSource.viewOf(source);
      if (!view) return readData(source, args, context, info);
      if (kind !== "leaf" || isWatched(view)) return askWire(view, new HostAsker(context, info));
      // Most fields end here, with nothing allocated.
      const outcome = read(view);
      return isUsual(outcome) ? outcome : fromWire(outcome, view, context, info);
    };
    plainFields.set(resolver, {
      readsData: resolve === defaultFieldResolver || field.readsProperty,
      fromWire,
      fromData,
      missingKeys: field.missingKeys,
    });
    wireAsks.set(resolver, askWire);
    return resolver;
  }
}

/** Apart from the resolver, which would otherwise allocate for this closure on every call. */
function fittedLater(data: Promise<unknown>, ...rest: AfterFirst<Parameters<typeof inSchemaTerms>>): Promise<unknown> {
  return data.then((value) => inSchemaTerms(value, ...rest));
}

type AfterFirst<List> = List extends [unknown, ...infer Rest] ? Rest : never;

/** An executor recurses for as long as fields are ready, and a thousand levels leave no stack for a bridge to run in. */
const DEEPEST_SYNCHRONOUS = 300;

function isVeryDeep(path: ResponsePath): boolean {
  let depth = 0;
  for (let step = path.prev; step; step = step.prev) if (++depth === DEEPEST_SYNCHRONOUS) return true;
  return false;
}

/** Checks a resolver's value against the field's type, since it may be a bridge's data that the resolver passes on. */
function fitting(resolve: Resolver, field: FieldFacts): Resolver {
  const { isUsual } = field;
  return (source, args, context, info) => {
    const value = resolve(source, args, context, info);
    return isUsual(value) ? value : fitted(value, field, context, info);
  };
}

/** For data that a wire passes along. The default resolver would call `toString` or `valueOf` where that key is missing. */
const uninheritedField: Resolver = (source, args, context, info) => {
  const isInherited = Reflect.get(Object(source), info.fieldName) === Reflect.get(Object.prototype, info.fieldName);
  return isInherited ? undefined : defaultFieldResolver(source, args, context, info);
};

/** A hand-written resolver expects plain data, so it is called once the keys that it may read have their values. */
function handWritten({ resolve, resolverKeys: keys, kind, readsProperty }: FieldFacts): Resolver {
  const givesOwnData = kind !== "leaf" && !readsProperty && !madeResolvers.has(resolve!);
  return (source, args, context, info) => {
    if (givesOwnData) noteSupply(undefined, info.path, notesOf(info));
    const view = ViewSource.viewOf(source);
    if (!view) return resolve!(source, args, context, info);
    const take = (): object => (keys ? snapshotOf(view, keys) : snapshotOfSource(source as ViewSource));
    const attempt = (): object => watched(view.frame, info, take);
    const snapshot = attempt();
    if (!(snapshot instanceof Pending)) return resolve!(snapshot, args, context, info);
    return notePromise(toPromise(snapshot, attempt), info).then((ready) => resolve!(ready, args, context, info));
  };
}
