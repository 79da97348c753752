/** What a schema says of a value, once its `allOf` is merged. */
import { entryOf } from "../support/collections.js";
import { isRecord } from "../support/keys.js";
import type { ChoiceShape, Constant, ObjectShape, ScalarShape, Schema, Shape } from "./model.js";
import { BrokenReference, type DocumentPart } from "./node.js";
import type { SchemaNode } from "./schemas.js";

const SCALARS = ["string", "integer", "number", "boolean"] as const;
const UNREAD = ["then", "else", "dependentSchemas", "unevaluatedProperties"];

export function typesOf(node: DocumentPart): string[] {
  return node.get("type") === null ? ["null"] : node.texts("type");
}

export function alternativesOf({ node, graph, combines, isOnlyReference }: SchemaNode): SchemaNode[] {
  if (isOnlyReference) return [];
  return combines?.anyOf ?? [...node.items("oneOf"), ...node.items("anyOf")].map((option) => graph.at(option));
}

export function isOnlyNull({ node }: SchemaNode): boolean {
  const [types, values] = [typesOf(node), node.get("enum")];
  if (types.length > 0) return types.every((type) => type === "null");
  if (Array.isArray(values)) return values.every((value) => value === null);
  // 3.0 has no type for null, so some generators write `{ nullable: true }` as an option.
  return node.flag("nullable") && Object.keys(node.value as object).length === 1;
}

export function shapeOf(schema: SchemaNode): Shape {
  const parts = partsOf(schema);
  const nodes = parts.filter((part) => !part.isOnlyReference).map(({ node }) => node);
  const object = objectOf(schema, nodes);
  const choice = choiceOf(schema, parts, object);
  if (choice) return choice;

  const declared = nodes.map(typesOf).findLast((list) => list.length > 0) ?? [];
  const types = declared.filter((type) => type !== "null");
  if (types.length === 0 && declared.length > 0) return { kind: "null" };
  const typed = (type: string | undefined): Shape | undefined =>
    type === "object" ? object : type === "array" ? listOf(schema, nodes) : scalarOf(type, nodes);
  if (types.length > 1) {
    const options = types.map((type) => schema.graph.made(`${schema.id} ${type}`, typed(type) ?? { kind: "any" }));
    return { kind: "choice", options, common: undefined, discriminator: undefined };
  }
  const problem = parts.find((part) => part.problem)?.problem;
  // Passing on only the properties that could be read would hide that there are more.
  if (problem !== undefined) return { kind: "any", problem };
  const hasItems = nodes.some((node) => node.get("items") !== undefined);
  const implied = object.properties.size > 0 || object.others ? "object" : hasItems ? "array" : undefined;
  return typed(types[0] ?? implied) ?? { kind: "any" };
}

/** The schema and all that it includes, each once, with what is included before what includes it. */
function partsOf(schema: SchemaNode): SchemaNode[] {
  const ordered: SchemaNode[] = [];
  const seen = new Set([schema]);
  const open = [{ schema, next: 0 }];
  for (let top = open.at(-1); top; top = open.at(-1)) {
    const options = alternativesOf(top.schema).filter((option) => !isOnlyNull(option));
    const part = [...top.schema.parts, ...(options.length === 1 ? options : [])][top.next++];
    schema.graph.spend(1, schema);
    if (!part) ordered.push(open.pop()!.schema);
    else if (!seen.has(part)) open.push({ schema: part, next: 0 });
    if (part) seen.add(part);
  }
  return ordered;
}

function objectOf(schema: SchemaNode, nodes: DocumentPart[]): ObjectShape {
  const { graph } = schema;
  const declarations = new Map<string, SchemaNode[]>();
  for (const [name, node] of nodes.flatMap((part) => part.members("properties"))) {
    graph.spend(1, schema);
    if (node.value !== false) entryOf(declarations, name, () => []).push(graph.at(node));
  }
  const others = nodes
    .flatMap((node) => [...node.members("patternProperties").map(([, each]) => each), node.at("additionalProperties")])
    .findLast(({ value }) => value === true || isRecord(value));
  // These keywords may add properties, and are not looked into.
  const addsSome = (node: DocumentPart): boolean => UNREAD.some((key) => isRecord(node.get(key)) || node.flag(key));
  const hasUnread = declarations.size > 0 && nodes.some(addsSome);
  return {
    kind: "object",
    properties: new Map([...declarations].map(([name, all]) => [name, graph.allOf(all)])),
    required: new Set(nodes.flatMap((node) => node.texts("required"))),
    others: others ? graph.at(others) : hasUnread ? graph.made("any", { kind: "any" }) : undefined,
  };
}

function listOf(schema: SchemaNode, nodes: DocumentPart[]): Shape {
  const { graph } = schema;
  const items = nodes.flatMap((node) => {
    const positions = [...node.items("prefixItems"), ...node.items("items")];
    const all = [...positions, ...(isRecord(node.get("items")) ? [node.at("items")] : [])];
    return all.length === 0 ? [] : [graph.anyOf(all.map((item) => graph.at(item)))];
  });
  return { kind: "list", items: items.length > 0 ? graph.allOf(items) : graph.made("any", { kind: "any" }) };
}

function scalarOf(declared: string | undefined, nodes: DocumentPart[]): ScalarShape | undefined {
  const last = (key: string): unknown => nodes.map((node) => node.get(key)).findLast((value) => value !== undefined);
  const listed = last("const") === undefined ? last("enum") : [last("const")];
  const constants = Array.isArray(listed) ? listed.filter(isConstant) : [];
  const type = declared === "file" ? "string" : (SCALARS.find((name) => name === declared) ?? typeOfAll(constants));
  if (!type) return undefined;
  const isFile =
    declared === "file" || (last("contentMediaType") === "application/octet-stream" && !last("contentEncoding"));
  const [format, minimum, maximum] = [last("format"), last("minimum"), last("maximum")];
  // Unquoted in YAML, the values of a string such as `1` or `true` are read as other types.
  const values = [...new Set(type === "string" ? constants.map(String) : constants)];
  return {
    kind: "scalar",
    type,
    format: isFile || last("contentEncoding") === "binary" ? "binary" : typeof format === "string" ? format : undefined,
    values: values.length > 0 ? values : undefined,
    minimum: typeof minimum === "number" ? minimum : undefined,
    maximum: typeof maximum === "number" ? maximum : undefined,
  };
}

function isConstant(value: unknown): value is Constant {
  return typeof value === "string" || typeof value === "number" || typeof value === "boolean";
}

function typeOfAll(values: Constant[]): ScalarShape["type"] | undefined {
  if (values.length === 0) return undefined;
  return values.every(Number.isInteger)
    ? "integer"
    : SCALARS.find((type) => values.every((one) => typeof one === type));
}

function choiceOf(schema: SchemaNode, parts: SchemaNode[], object: ObjectShape): ChoiceShape | undefined {
  const common = object.properties.size > 0 ? object : undefined;
  const choosers = parts.flatMap((part) => {
    const options = alternativesOf(part).filter((option) => !isOnlyNull(option));
    // `Cat` may include `Pet`, which is a choice of `Cat` and `Dog`. That choice has been made.
    const isMade = part !== schema && options.some((option) => parts.includes(option.core));
    return options.length < 2 || isMade || options.every(onlyConstrains) ? [] : [{ part, options }];
  });
  if (choosers.length > 0) {
    // A later choice of scalars narrows an earlier one, while each choice of objects adds its properties.
    const options = [...new Set(choosers.flatMap((chooser) => chooser.options))];
    const discriminator = choosers.length === 1 ? discriminatorOf(choosers[0]!.part, options) : undefined;
    return { kind: "choice", options, common, discriminator: discriminator ?? discriminatorOf(schema, options) };
  }
  if (!schema.node.get("discriminator")) return undefined;
  const discriminator = discriminatorOf(schema, schema.graph.extending(schema));
  const options = [...new Set(discriminator?.mapping.values())].filter((option) => option !== schema);
  return options.length > 0 ? { kind: "choice", options, common, discriminator } : undefined;
}

/** Such as each option of `oneOf: [{ required: [id] }, { required: [name] }]`. */
function onlyConstrains({ node, combines }: SchemaNode): boolean {
  const keys = ["type", "$ref", "properties", "items", "enum", "const", "allOf", "oneOf", "anyOf"];
  return !combines && keys.every((key) => node.get(key) === undefined);
}

function discriminatorOf({ node, graph }: SchemaNode, options: SchemaNode[]): ChoiceShape["discriminator"] {
  const declared = node.at("discriminator");
  const property = node.text("discriminator") ?? declared.text("propertyName");
  if (property === undefined) return undefined;
  const mapping = new Map<string, Schema>();
  for (const [value, { value: target }] of declared.members("mapping")) {
    try {
      const named = graph.named.get(String(target));
      mapping.set(value, graph.at(named ?? graph.references.find(String(target), node)).core);
    } catch (error) {
      if (!(error instanceof BrokenReference)) throw error;
    }
  }
  const mapped = new Set(mapping.values());
  for (const { core } of options) {
    const value = core.node.text("x-discriminator-value") ?? core.name;
    if (value !== undefined && !mapped.has(core) && !mapping.has(value)) mapping.set(value, core);
  }
  return { property, mapping };
}
