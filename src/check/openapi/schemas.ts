/**
 * What a document's schema promises about keys. By JSON Schema, an object may have any key unless it forbids that, but
 * few documents bother to. So an object that lists its properties, and mentions no others, is taken to have just those.
 */
import type { Schema, Shape } from "../../openapi/model.js";
import { entryOf } from "../../support/collections.js";
import { reach } from "../facts/graph.js";

export type Direction = "request" | "reply";

const knownShapes = new WeakMap<Schema, Shape[]>();

/** Every shape that a value may have, less null. A choice is listed too, beside its options. */
export function shapesOf({ core }: Schema): Shape[] {
  return entryOf(knownShapes, core, () => {
    const all = reach([core], ({ shape }) => (shape.kind === "choice" ? shape.options.map((one) => one.core) : []));
    return [...all].flatMap(({ shape }): Shape[] =>
      shape.kind === "null" ? [] : shape.kind === "choice" && shape.common ? [shape, shape.common] : [shape],
    );
  });
}

export function isIndex(key: string): boolean {
  return /^-?\d+$/.test(key);
}

/** The schemas of what may be at `key`. `undefined` among them is a value of which the document says nothing. */
export function schemasAt(schema: Schema, key: string, direction: Direction): (Schema | undefined)[] {
  const shapes = shapesOf(schema);
  if (shapes.length === 0) return [undefined];
  const found = shapes.flatMap((shape): (Schema | undefined)[] => {
    if (shape.kind === "list") return isIndex(key) ? [shape.items] : key === "length" ? [undefined] : [];
    if (shape.kind === "scalar")
      return shape.type === "string" && (isIndex(key) || key === "length") ? [undefined] : [];
    if (shape.kind === "choice") return [];
    if (shape.kind !== "object") return [undefined];
    const property = shape.properties.get(key);
    if (property) return direction === "reply" && property.notes.writeOnly ? [] : [property];
    return shape.others || shape.properties.size === 0 || shape.required.has(key) ? [shape.others] : [];
  });
  const discriminates = (shape: Shape): boolean => shape.kind === "choice" && shape.discriminator?.property === key;
  return found.length === 0 && shapes.some(discriminates) ? [undefined] : found;
}

/** The schemas of the elements, if the value may be a list. */
export function itemSchemasOf(schema: Schema): (Schema | undefined)[] {
  const shapes = shapesOf(schema);
  if (shapes.length === 0) return [undefined];
  return shapes.flatMap((shape) => (shape.kind === "list" ? [shape.items] : shape.kind === "any" ? [undefined] : []));
}

/** The properties that the document lists, in any option of a choice. */
export function propertiesOf(schema: Schema): Map<string, Schema> {
  return new Map(shapesOf(schema).flatMap((shape) => (shape.kind === "object" ? [...shape.properties] : [])));
}

/** The keys that a request must have, whichever option of a choice it fits. */
export function requiredKeysOf(schema: Schema): string[] {
  const { shape: own } = schema;
  const common = own.kind === "choice" ? own.common : undefined;
  const options = shapesOf(schema).filter((shape) => shape.kind !== "choice" && shape !== common);
  const [first] = options;
  const inAll = [...(first?.kind === "object" ? first.required : [])].filter((key) =>
    options.every((shape) => shape.kind === "object" && shape.required.has(key)),
  );
  const properties = propertiesOf(schema);
  // Documents often require a key that they have since renamed or removed. Nobody could know what to send for it.
  const canBeSent = (key: string): boolean => properties.get(key)?.notes.readOnly === false;
  return [...new Set([...(common?.required ?? []), ...inAll])].filter(canBeSent);
}

/** Such as `a list` or `a string or a number`. */
export function describeKinds(schemas: Schema[]): string {
  const words = { string: "a string", integer: "an integer", number: "a number", boolean: "a Boolean" };
  const kinds = schemas
    .flatMap(shapesOf)
    .map((shape) => (shape.kind === "scalar" ? words[shape.type] : shape.kind === "list" ? "a list" : "an object"));
  return [...new Set(kinds)].join(" or ");
}
