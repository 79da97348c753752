/** Turns a bridge's value for one field into the schema's terms, through lists of any depth. */
import { getNullableType, isAbstractType, isListType, isNonNullType, isObjectType } from "graphql";
import type { GraphQLOutputType, GraphQLResolveInfo, ResponsePath } from "graphql";
import { TYPE_NAME } from "../../fields/type-bridges.js";
import { WHOLE } from "../../runtime/output/view.js";
import { Failure } from "../../runtime/scheduler/halt.js";
import { Pending, toPromise } from "../../runtime/scheduler/pending.js";
import { isRecord } from "../../support/keys.js";
import { isThenable } from "../../support/promises.js";
import { placeOf, reportedError } from "../errors.js";
import { misfitError, refusalOf } from "../fitting/fit.js";
import { after } from "../maybe-async.js";
import { bridgeToRun, watched } from "../operation/watchers.js";
import type { BridgeOptions } from "../options.js";
import { resolveAtOnce } from "../resolvers/at-once.js";
import { failureToReport, revocable } from "../resolvers/refusals.js";
import { ViewSource, wiredTypeNames } from "../resolvers/source.js";
import { delayedElement, notePromise, wouldStrandPromise } from "../resolvers/stranded-promises.js";
import type { FieldFacts } from "../schema/fields.js";
import { noteTypeName, type Supply } from "./supplies.js";
import type { FieldTranslation } from "./translation.js";

/** An error is given as a value, which executors allow. A rejected promise could be left unhandled. */
export class ResultTranslator {
  constructor(
    private readonly supply: Supply,
    private readonly translation: FieldTranslation,
    private readonly field: FieldFacts,
    private readonly info: GraphQLResolveInfo,
    private readonly options: BridgeOptions,
  ) {}

  translate(value: unknown): unknown {
    const { info } = this;
    const { tally } = this.supply.origin.environment.session;
    const result = after(this.valueAt(value, info.returnType, info.path), (ready) =>
      Array.isArray(ready) && this.field.kind !== "leaf" ? revocable(ready, tally, info) : ready,
    );
    if (isThenable(result)) return notePromise(result, info);
    const isMissing = result === null || result instanceof Error;
    return isMissing && wouldStrandPromise(info) ? Promise.resolve(result) : result;
  }

  private valueAt(value: unknown, wrapped: GraphQLOutputType, path: ResponsePath): unknown {
    if (value === null || value === undefined || value instanceof Error) return value;
    if (isThenable(value)) return Promise.resolve(value).then((ready) => this.valueAt(ready, wrapped, path), asError);
    const type = getNullableType(wrapped);
    if (isListType(type)) return this.listAt(value, type.ofType, path);
    if (!this.translation.leaf) return this.typed(value, wrapped, path);
    const leaf = this.translation.leaf(value);
    return leaf === undefined ? refusalOf(value, type, this.supply.origin, this.field, { ...this.info, path }) : leaf;
  }

  /** What is not a list is left as it is, for `fitted` to refuse. */
  private listAt(list: unknown, type: GraphQLOutputType, path: ResponsePath): unknown {
    if (typeof list !== "object" || list === null) return list;
    if (!(Symbol.iterator in list)) {
      return Symbol.asyncIterator in list ? this.streamAt(list as AsyncIterable<unknown>, type, path) : list;
    }
    const items = Array.from(list as Iterable<unknown>, (item, key) => this.valueAt(item, type, stepTo(key, path)));
    // In a `[T!]`, an error that comes at once would make the executor drop the promises of the items before it.
    const delayErrors = (ready: unknown[]): unknown[] =>
      ready.map((item, key) => (key > 0 && item instanceof Error ? delayedElement(item, this.info) : item));
    return items.some(isThenable) ? Promise.all(items).then(delayErrors) : delayErrors(items);
  }

  private async *streamAt(items: AsyncIterable<unknown>, type: GraphQLOutputType, path: ResponsePath): AsyncGenerator {
    let key = 0;
    for await (const item of items) yield await this.valueAt(item, type, stepTo(key++, path));
  }

  /** Gives the value back once its type is known, since graphql-jit can't wait for `resolveType`. */
  private typed(value: unknown, type: GraphQLOutputType, path: ResponsePath): unknown {
    const view = ViewSource.viewOf(value);
    const own = view ? wiredTypeNames.get(value as ViewSource) : isRecord(value) && value[TYPE_NAME];
    const info = { ...this.info, path, returnType: type };
    return after(typeof own === "string" ? own : this.runTypeBridge(view ?? value, info), (name) => {
      if (name instanceof Error) return name;
      if (name === CUT_SHORT) return null;
      const { supply, field } = this;
      if (!isMember(name, field.typeName, info)) {
        const problem = `got an object whose type name is not that of a member of ${field.typeName}.`;
        return misfitError(problem, supply.origin, field, info);
      }
      if (!view) noteTypeName(supply, field.typeName, value, name);
      else if (own === undefined) wiredTypeNames.set(value as ViewSource, name);
      return value;
    });
  }

  private runTypeBridge(parent: unknown, info: GraphQLResolveInfo): unknown {
    const { wiring, environment } = this.supply.origin;
    const operation = this.translation.typeBridge!;
    if (this.options.executeBridge) {
      return resolveAtOnce({ operation, input: {}, parent }, WHOLE, environment, this.options, info).catch(asError);
    }
    const bridge = bridgeToRun(wiring, operation, environment);
    const frame = bridge.start(environment, {}, parent, info.path);
    const attempt = (): unknown => {
      const outcome = watched(frame, info, () => bridge.result(frame, WHOLE));
      if (!(outcome instanceof Failure)) return outcome;
      const failure = failureToReport(outcome, environment.session.tally, !isNonNullType(info.returnType));
      return failure ? reportedError(failure, frame.run, placeOf(info)) : CUT_SHORT;
    };
    const outcome = attempt();
    return outcome instanceof Pending ? toPromise(outcome, attempt) : outcome;
  }
}

/** The request has run out of calls, and has had errors enough that say so. */
const CUT_SHORT = Symbol("cut short");

function isMember(name: unknown, abstractName: string, { schema }: GraphQLResolveInfo): name is string {
  const [type, member] = [schema.getType(abstractName), typeof name === "string" && schema.getType(name)];
  return isAbstractType(type) && isObjectType(member) && schema.isSubType(type, member);
}

function stepTo(key: ResponsePath["key"], prev: ResponsePath): ResponsePath {
  return { prev, key, typename: undefined };
}

function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error("A value was rejected with no error.", { cause: thrown });
}
