/** CompleteValue of the specification. Clients and tests match on the messages, so they are those of graphql-js. */
import { inspect } from "@graphql-tools/utils";
import { defaultTypeResolver, GraphQLError, isObjectType } from "graphql";
import type { GraphQLAbstractType, GraphQLLeafType, GraphQLObjectType } from "graphql";
import type { GraphQLResolveInfo as Info, ResponsePath } from "graphql";
import { youngArray } from "../../support/young.js";
import { isThenable } from "../../support/promises.js";
import { serializerOf } from "../fitting/serializing.js";
import { BareRows } from "../resolvers/direct.js";
import { asSource } from "../resolvers/source.js";
import type { Execution } from "./execution.js";
import type { FieldCall } from "./field-call.js";
import { IS_GRAPHQL_17 } from "./hosts.js";
import type { Output } from "./selections.js";
import { Wait } from "./waiting.js";

export function completeValue(call: FieldCall, output: Output, path: ResponsePath, value: unknown): unknown {
  if (value instanceof Error) throw value;
  if (value === null || value === undefined) {
    if (output.isNonNull) throw new Error(`Cannot return null for non-nullable field ${coordinateOf(call.info)}.`);
    return null;
  }
  switch (output.kind) {
    case "object":
      return output.of.isTypeOf
        ? completeObject(call, output.of, path, asSource(value))
        : call.execution.executeSelection(call.step.selectionOf(output.of), value, path);
    case "list":
      if (value instanceof BareRows) return completeRows(call, output.of, path, value);
      return Array.isArray(value)
        ? completeList(call, output.of, path, value)
        : completeIterable(call, output.of, path, value);
    case "leaf":
      return completeLeaf(call.execution, output.of, value);
    case "abstract":
      return completeAbstract(call, output.of, path, value);
  }
}

function completeList(call: FieldCall, output: Output, path: ResponsePath, items: readonly unknown[]): unknown {
  const result = youngArray<unknown>(items.length);
  let container: Wait | undefined;
  try {
    for (let key = 0; key < items.length; key++) {
      const item = call.finishItem(output, { prev: path, key, typename: undefined }, items[key]);
      if (item instanceof Wait) (container ??= new Wait()).add(key, item);
      result[key] = item;
    }
  } catch (error) {
    // Nobody will wait for the later items, and a rejection that is not handled would end the process.
    for (const item of items) if (item instanceof Promise) item.catch(() => undefined);
    throw error;
  }
  return container ? container.completing(result) : result;
}

/**
 * `completeList` for a mapping. Where generated code completes an element by itself, nothing keeps the element's view
 * or its path, so both serve again for the next one. The response's own objects are then all that a row allocates.
 */
function completeRows(call: FieldCall, output: Output, path: ResponsePath, { list, revocation }: BareRows): unknown {
  const { execution, step } = call;
  const result = youngArray<unknown>(list.length);
  if (result.length === 0) return result;
  let view = list.viewAt(0);
  let itemPath = { prev: path, key: 0, typename: undefined };
  const isPlain = output.kind === "object" && !output.of.isTypeOf;
  const complete = isPlain ? step.selectionOf(output.of).shortcuts.completions.for(view) : undefined;
  let container: Wait | undefined;
  let mayBeKept = false;
  for (let key = 0; key < result.length; key++) {
    if (revocation?.dropsElements) {
      result.fill(null, key);
      break;
    }
    view = list.viewAt(key, mayBeKept ? undefined : view);
    if (mayBeKept) itemPath = { prev: path, key, typename: undefined };
    else itemPath.key = key;
    const { fieldCalls } = execution;
    const item = (result[key] = complete
      ? execution.completeWith(complete, step, output, itemPath, view)
      : call.finishItem(output, itemPath, view));
    mayBeKept = !complete || execution.fieldCalls !== fieldCalls;
    if (mayBeKept && item instanceof Wait) (container ??= new Wait()).add(key, item);
  }
  return container ? container.completing(result) : result;
}

function completeIterable(call: FieldCall, output: Output, path: ResponsePath, value: object): unknown {
  const complete = (items: unknown): unknown => completeList(call, output, path, items as unknown[]);
  const { asyncIterableFails } = call.execution.habits;
  const has = (method: symbol): boolean =>
    typeof value === "object" && typeof Reflect.get(value, method) === "function";
  if (asyncIterableFails && has(Symbol.asyncIterator)) {
    return Wait.after(itemsOf(value as AsyncIterable<unknown>, asyncIterableFails), complete);
  }
  if (has(Symbol.iterator)) return complete([...(value as Iterable<unknown>)]);
  throw new GraphQLError(`Expected Iterable, but did not find one for field "${coordinateOf(call.info)}".`);
}

async function itemsOf(iterable: AsyncIterable<unknown>, fails: "list" | "item"): Promise<unknown[]> {
  const items: unknown[] = [];
  try {
    for await (const item of iterable) items.push(item);
  } catch (error) {
    if (fails === "list") throw error;
    items.push(error instanceof Error ? error : new Error(String(error)));
  }
  return items;
}

function completeLeaf({ habits }: Execution, type: GraphQLLeafType, value: unknown): unknown {
  let serialized: unknown;
  try {
    serialized = serializerOf(type).call(type, value);
  } catch (error) {
    throw habits.serializeError(error);
  }
  // graphql-js waits for a promise that `serialize` gives, as for any other part of the response.
  if (isThenable(serialized)) return Wait.after(serialized, (settled) => settled);
  if (serialized !== null && serialized !== undefined) return serialized;
  const call = `${type.name}.${IS_GRAPHQL_17 ? "coerceOutputValue" : "serialize"}(${inspect(value)})`;
  throw new Error(`Expected \`${call}\` to return non-nullable value, returned: ${String(serialized)}`);
}

function completeAbstract(call: FieldCall, type: GraphQLAbstractType, path: ResponsePath, value: unknown): unknown {
  const { context, info } = call;
  const complete = (name: unknown): unknown => completeObject(call, memberNamed(name, type, info, value), path, value);
  const name = (type.resolveType ?? defaultTypeResolver)(value, context, info, type);
  return isThenable(name) ? Wait.after(name, complete) : complete(name);
}

/** The object type that `resolveType` has named. */
function memberNamed(name: unknown, type: GraphQLAbstractType, info: Info, value: unknown): GraphQLObjectType {
  const named = typeof name === "string" ? info.schema.getType(name) : undefined;
  if (isObjectType(named) && info.schema.isSubType(type, named)) return named;
  throw new GraphQLError(whyNoMember(name, type, info, value), { nodes: info.fieldNodes });
}

function whyNoMember(name: unknown, type: GraphQLAbstractType, info: Info, value: unknown): string {
  const subject = `Abstract type "${type.name}"`;
  const rule = `${subject} must resolve to an Object type at runtime for field "${coordinateOf(info)}"`;
  if (name === null || name === undefined) {
    return (
      `${rule}. Either the "${type.name}" type should provide a "resolveType" function ` +
      'or each possible type should provide an "isTypeOf" function.'
    );
  }
  if (typeof name !== "string") {
    const ending = IS_GRAPHQL_17 ? ", which is not a valid Object type name" : "";
    return `${rule} with value ${inspect(value)}, received "${inspect(name)}"${ending}.`;
  }
  const named = info.schema.getType(name);
  if (!named) return `${subject} was resolved to a type "${name}" that does not exist inside the schema.`;
  if (!isObjectType(named)) return `${subject} was resolved to a non-object type "${name}".`;
  return `Runtime Object type "${name}" is not a possible type for "${type.name}".`;
}

function completeObject(call: FieldCall, type: GraphQLObjectType, path: ResponsePath, value: unknown): unknown {
  const { execution, step, context, info } = call;
  const complete = (isOfType: unknown): unknown => {
    if (isOfType) return execution.executeSelection(step.selectionOf(type), value, path);
    const message = `Expected value of type "${type.name}" but got: ${inspect(value)}.`;
    throw new GraphQLError(message, { nodes: info.fieldNodes });
  };
  const verdict = type.isTypeOf ? type.isTypeOf(value, context, info) : true;
  return isThenable(verdict) ? Wait.after(verdict, complete) : complete(verdict);
}

function coordinateOf({ parentType, fieldName }: Info): string {
  return `${parentType.name}.${fieldName}`;
}
