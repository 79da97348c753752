/** Resolves the fields whose key is renamed, or whose value has to be translated, below a bridge. */
import { GraphQLError, type GraphQLResolveInfo, type GraphQLSchema } from "graphql";
import type { Resolver } from "../../fields/resolvers.js";
import { WHOLE, type OtherKey, type View } from "../../runtime/output/view.js";
import { fitted } from "../fitting/fit.js";
import type { BridgedField } from "../fitting/origins.js";
import { after } from "../maybe-async.js";
import { notesOf } from "../operation/notes.js";
import { isWatched } from "../operation/watchers.js";
import type { BridgeOptions } from "../options.js";
import type { FieldFacts } from "../schema/fields.js";
import { ResultTranslator } from "../upstream/results.js";
import { noteSupply, supplyAt, type Supply } from "../upstream/supplies.js";
import type { FieldTranslation, Translation } from "../upstream/translation.js";
import { ViewSource } from "./source.js";

type ReadWire = (view: View, supply: Supply, context: unknown, info: GraphQLResolveInfo) => unknown;

/** A later `bridgeTransform` replaces these, and must go on translating for the bridges of the earlier one. */
export const translatingResolvers = new WeakSet<Resolver>();

/**
 * `plain` serves where the source is not a bridge's, or that bridge's document says nothing of the field.
 * `readWire` is given what translates the field, and the view that is to be asked for it.
 */
export function translating(field: FieldFacts, plain: Resolver, readWire: ReadWire, options: BridgeOptions): Resolver {
  const { name, isUsual } = field;
  // Nearly always there is one document, so its answer for this field is kept at hand.
  let known: Translation | undefined;
  let knownForField: FieldTranslation | undefined;
  const resolve: Resolver = (source, args, context, info) => {
    let supply = supplyAt(info.path.prev, info);
    if (!supply) return plain(source, args, context, info);
    if (supply.translation !== known) knownForField = (known = supply.translation).of(field);
    const translation = knownForField;
    const upstream = translation?.upstream;
    const view = ViewSource.viewOf(source);
    const key = upstream && !view ? keyToRead(source, name, upstream, supply) : name;
    if (supply.wires && field.kind !== "leaf") {
      supply = { ...supply, wires: supply.wires.child(key) };
      noteSupply(supply, info.path, notesOf(info));
    }
    if (!translation) return plain(source, args, context, info);
    if (view) return readWire(view, supply, context, info);
    const member = memberOf(source, key);
    if (isUsual(member)) return member;
    if (member === undefined) field.missingKeys.look(source, info, upstream?.key);
    // As GraphQL's default resolver does, this calls a method of the source.
    const value: unknown = typeof member === "function" ? member.call(source, args, context, info) : member;
    return translated(value, supply, translation, field, context, info, options);
  };
  translatingResolvers.add(resolve);
  return resolve;
}

/**
 * For a type that only one document's bridges make, there is no need to ask who supplied an object. This reads the
 * usual values directly, at the cost of a plain field, and leaves all others to `resolve`. A schema that is derived from
 * `transformed.schema` may have further suppliers, so there it does nothing.
 */
export function readingDirectly(
  resolve: Resolver,
  field: FieldFacts,
  { upstream, leaf, typeBridge }: FieldTranslation,
  transformed: { schema: GraphQLSchema | undefined },
): Resolver {
  const { name, kind, isUsual, isList, isParentEager } = field;
  const key = upstream?.key ?? name;
  const mayHoldWires = isParentEager && upstream !== undefined;
  const needsSupply = isParentEager && (kind !== "leaf" || upstream?.isAnotherField === true);
  if (typeBridge || (leaf && isList) || needsSupply || key in Object.prototype) return resolve;
  const direct: Resolver = (source, args, context, info) => {
    if (info.schema !== transformed.schema || typeof source !== "object") return resolve(source, args, context, info);
    const view = ViewSource.viewOf(source);
    const data = source as Record<string, unknown>;
    if (view ? kind !== "leaf" || isWatched(view) : mayHoldWires && name in data)
      return resolve(source, args, context, info);
    const value = view ? view.get(name, WHOLE, upstream) : data[key];
    if (leaf) return leaf(value) ?? resolve(source, args, context, info);
    if (isUsual(value)) return value;
    const isReady = !view && value !== undefined && typeof value !== "function";
    return isReady ? fitted(value, field, context, info) : resolve(source, args, context, info);
  };
  translatingResolvers.add(direct);
  return direct;
}

/** A bridge's value for a field as the executor is to get it: translated, and with an error for what its type refuses. */
export function inSchemaTerms(
  value: unknown,
  { field, options }: { field: FieldFacts; options: BridgeOptions },
  origin: BridgedField | undefined,
  supply: Supply | undefined,
  context: unknown,
  info: GraphQLResolveInfo,
): unknown {
  const translation = supply?.translation.of(field);
  if (translation) return translated(value, supply!, translation, field, context, info, options);
  return field.isUsual(value) ? value : fitted(value, field, context, info, origin);
}

function translated(
  value: unknown,
  supply: Supply,
  translation: FieldTranslation,
  field: FieldFacts,
  context: unknown,
  info: GraphQLResolveInfo,
  options: BridgeOptions,
): unknown {
  const { leaf, typeBridge } = translation;
  if (!leaf && !typeBridge) return field.isUsual(value) ? value : fitted(value, field, context, info, supply.origin);
  const usual = leaf && !field.isList ? leaf(value) : undefined;
  if (usual !== undefined) return usual;
  const result = new ResultTranslator(supply, translation, field, info, options).translate(value);
  return after(result, (ready) => fitted(ready, field, context, info, supply.origin));
}

/**
 * The key of plain data that a renamed field reads: the upstream's, unless that is absent. Under `executeBridge` the
 * data also holds what wires wrote, so the plan is asked which keys those are. A view knows that by itself.
 */
function keyToRead(data: unknown, name: string, { key, isAnotherField }: OtherKey, { wires }: Supply): string {
  if (wires?.child(name) && Object.hasOwn(Object(data) as object, name)) return name;
  if (isAnotherField && wires?.child(key)) {
    if (wires.child(name) || memberOf(data, name) !== undefined) return name;
    const message = `With the executeBridge option, the wire to "${key}" hides the key that "${name}" reads. Wire "${name}" too.`;
    throw new GraphQLError(message, { extensions: { code: "WIRE_ERROR" } });
  }
  return memberOf(data, key) === undefined ? name : key;
}

/** What every object inherits, such as `constructor`, is not data. */
function memberOf(data: unknown, key: string): unknown {
  if (typeof data !== "object" || data === null) return undefined;
  const value = (data as Record<string, unknown>)[key];
  const mayBeInherited = typeof value === "function" || key === "__proto__";
  return mayBeInherited && key in Object.prototype && !Object.hasOwn(data, key) ? undefined : value;
}
