/** Which kind of GraphQL type can hold a schema's values. Most of the work is in `oneOf` and `anyOf`. */
import type { Api, ChoiceShape, Constant, ObjectShape, ScalarShape, Schema } from "../../openapi/model.js";
import { entryOf } from "../../support/collections.js";
import { isProtectedKey } from "../../support/keys.js";
import { widest } from "./integers.js";

/** `text` is a parameter or a member of a form, where a number and a string are sent alike. */
export type SchemaUse = "output" | "input" | "text";

export type SchemaReading =
  | { kind: "json"; reason: string }
  /** `named` gives the values their names, where a list of options has a title for each. */
  | (ScalarShape & { named?: Schema[] })
  | { kind: "list"; items: Schema }
  | { kind: "map"; values: Schema }
  | ReadFields
  | Variants;

export interface ReadFields {
  kind: "fields";
  properties: Map<string, Schema>;
  required: Set<string>;
}

/** Objects that one key tells apart. */
export interface Variants {
  kind: "variants";
  key: string;
  byValue: Map<string, Schema>;
  common: ObjectShape | undefined;
}

const asJson = (reason: string): SchemaReading => ({ kind: "json", reason });

export const UNTYPED = "the document gives no type";
export const NO_PROPERTIES = "it is an object with no listed properties";
const MIXED = "it may be one of several kinds of value";

export class Readings {
  private readonly known = {
    output: new Map<Schema, SchemaReading>(),
    input: new Map<Schema, SchemaReading>(),
    text: new Map<Schema, SchemaReading>(),
  };

  constructor(private readonly api: Api) {}

  of({ core }: Schema, use: SchemaUse): SchemaReading {
    return entryOf(this.known[use], core, () => {
      const { shape } = core;
      if (shape.kind === "any" || shape.kind === "null")
        return asJson((shape.kind === "any" && shape.problem) || UNTYPED);
      if (shape.kind === "choice") return this.choice(core, shape, use);
      if (shape.kind !== "object") return shape;
      if (shape.properties.size > 0) return { ...shape, kind: "fields" };
      return shape.others && shape.others.shape.kind !== "any"
        ? { kind: "map", values: shape.others }
        : asJson(NO_PROPERTIES);
    });
  }

  /** The properties of an object, or those of all the objects in a choice. */
  fieldsOf(schema: Schema): ReadFields | undefined {
    const reading = this.of(schema, "input");
    return reading.kind === "fields" ? reading : undefined;
  }

  private choice(schema: Schema, shape: ChoiceShape, use: SchemaUse): SchemaReading {
    const { leaves, commons } = flattened(schema);
    const kinds = new Set(leaves.map((leaf) => leaf.shape.kind));
    const isAll = (kind: string): boolean => kinds.size === 1 && kinds.has(kind as "any");
    if (isAll("scalar")) return scalarOf(leaves, use);
    if (isAll("list") || (use !== "output" && kinds.has("list") && kinds.size === 2)) {
      const items = leaves.map((leaf) => (leaf.shape.kind === "list" ? leaf.shape.items : leaf));
      // GraphQL takes one value for a list of one, so `[String]` serves an API that takes a string or a list of them.
      const fits = isAll("list") || this.isOneOrMany(leaves, use);
      return fits ? { kind: "list", items: this.api.anyOf(items) } : asJson(MIXED);
    }
    const objects = leaves.flatMap(({ shape: each }) => (each.kind === "object" ? [each] : []));
    if (commons.length === 0 && !isAll("object"))
      return asJson(leaves.length === 0 || kinds.has("any") ? UNTYPED : MIXED);
    if (kinds.has("scalar") || kinds.has("list")) return asJson(MIXED);
    if (commons.length === 0 && objects.every(({ properties }) => properties.size === 0)) {
      const values = objects.flatMap(({ others }) => (others && others.shape.kind !== "any" ? [others] : []));
      return values.length === objects.length ? { kind: "map", values: this.api.anyOf(values) } : asJson(NO_PROPERTIES);
    }
    if (commons.length === 0 && objects.some(({ properties, others }) => properties.size === 0 && others))
      return asJson(MIXED);
    return (use === "output" ? this.variants(shape, leaves) : undefined) ?? this.merged(commons, objects, shape);
  }

  private isOneOrMany(leaves: Schema[], use: SchemaUse): boolean {
    const items = leaves.flatMap(({ shape }) => (shape.kind === "list" ? flattened(shape.items).leaves : []));
    const isListed = ({ shape, core }: Schema): boolean =>
      items.some(
        (item) =>
          item.core === core ||
          (shape.kind === "scalar" &&
            item.shape.kind === "scalar" &&
            (use === "text" || item.shape.type === shape.type)),
      );
    return leaves.every((leaf) => leaf.shape.kind === "list" || isListed(leaf));
  }

  /** One object with the properties of all. Unlike a union, it needs no guess at which option a value is. */
  private merged(commons: ObjectShape[], options: ObjectShape[], { common }: ChoiceShape): ReadFields {
    const declarations = new Map<string, Schema[]>();
    for (const { properties } of [...commons, ...options]) {
      for (const [key, schema] of properties) entryOf(declarations, key, () => []).push(schema);
    }
    const typed = (all: Schema[]): Schema[] => (all.every(isUntyped) ? all : all.filter((one) => !isUntyped(one)));
    const isRequired = (key: string): boolean =>
      common?.required.has(key) || (options.length > 0 && options.every(({ required }) => required.has(key)));
    return {
      kind: "fields",
      properties: new Map([...declarations].map(([key, all]) => [key, this.api.anyOf(common ? typed(all) : all)])),
      required: new Set([...declarations.keys()].filter(isRequired)),
    };
  }

  private variants({ discriminator, common, options }: ChoiceShape, leaves: Schema[]): Variants | undefined {
    const [first] = leaves;
    if (first?.shape.kind !== "object" || leaves.some((leaf) => !this.fieldsOf(leaf))) return undefined;
    const keys = discriminator ? [discriminator.property] : [...first.shape.properties.keys()];
    for (const key of keys.filter((one) => !isProtectedKey(one))) {
      // The values that the options list for the key are surer than a mapping that is implied by their names.
      const isInherited = leaves.some(
        (leaf) => this.fieldsOf(leaf)!.properties.get(key) === common?.properties.get(key),
      );
      const byValue =
        (isInherited ? undefined : this.byConstant(key, leaves, discriminator !== undefined)) ?? discriminator?.mapping;
      if (!byValue || (byValue === discriminator?.mapping && !this.isComplete(byValue, key, options))) continue;
      if (![...byValue.keys()].some(isProtectedKey) && (leaves.length > 1 || common))
        return { kind: "variants", key, byValue, common };
    }
    return undefined;
  }

  private byConstant(key: string, leaves: Schema[], isDeclared: boolean): Map<string, Schema> | undefined {
    const byValue = new Map<string, Schema>();
    for (const leaf of leaves) {
      const { properties, required } = this.fieldsOf(leaf)!;
      const values = valuesOf(properties.get(key))?.map(String);
      if (!values || values.some((value) => byValue.has(value)) || !(isDeclared || required.has(key))) return undefined;
      if (valuesOf(properties.get(key))!.some((value) => typeof value === "boolean")) return undefined;
      for (const value of values) byValue.set(value, leaf);
    }
    return byValue;
  }

  /** Whether the mapping reaches every option, and no option denies the value that leads to it. */
  private isComplete(mapping: Map<string, Schema>, key: string, options: Schema[]): boolean {
    const mapped = new Set(mapping.values());
    const agrees = ([value, option]: [string, Schema]): boolean => {
      const fields = this.fieldsOf(option);
      return fields !== undefined && (valuesOf(fields.properties.get(key))?.map(String).includes(value) ?? true);
    };
    return options.every(({ core }) => mapped.has(core)) && [...mapping].every(agrees);
  }
}

const isUntyped = ({ shape }: Schema): boolean => shape.kind === "any";

function valuesOf(schema: Schema | undefined): Constant[] | undefined {
  return schema?.shape.kind === "scalar" ? schema.shape.values : undefined;
}

/** The options of a choice and of the choices in it, in written order. */
function flattened(choice: Schema): { leaves: Schema[]; commons: ObjectShape[] } {
  const found = { leaves: [] as Schema[], commons: [] as ObjectShape[] };
  const seen = new Set<Schema>();
  const waiting = [choice];
  for (let schema = waiting.pop()?.core; schema; schema = waiting.pop()?.core) {
    if (seen.has(schema)) continue;
    seen.add(schema);
    const { shape } = schema;
    if (shape.kind === "choice") {
      for (const option of shape.options.toReversed()) waiting.push(option);
      if (shape.common) found.commons.push(shape.common);
    } else if (shape.kind !== "null") found.leaves.push(schema);
  }
  return found;
}

function scalarOf(leaves: Schema[], use: SchemaUse): SchemaReading {
  const shapes = leaves.map(({ shape }) => shape as ScalarShape);
  const types = new Set(shapes.map(({ type }) => type));
  const isNumeric = [...types].every((type) => type === "integer" || type === "number");
  if (types.size > 1 && !isNumeric && use !== "text") return asJson(MIXED);
  const type = types.size === 1 ? shapes[0]!.type : isNumeric ? "number" : "string";
  const isListed = types.size === 1 && shapes.every(({ values }) => values);
  const values = isListed ? [...new Set(shapes.flatMap((shape) => shape.values!))] : undefined;
  const isNamed =
    values?.length === leaves.length && leaves.every(({ title }, at) => title && shapes[at]!.values!.length === 1);
  const isFile = shapes.some(({ format }) => format === "binary");
  const { format, minimum, maximum } = widest(shapes);
  return {
    kind: "scalar",
    type,
    format: isFile ? "binary" : format,
    values,
    minimum,
    maximum,
    ...(isNamed && { named: leaves }),
  };
}
