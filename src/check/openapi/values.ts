/** What the check knows of a value without running anything: each form that it may take, and the faults behind it. */
import { getNullableType, isEnumType, isInputObjectType, isListType, isSpecifiedScalarType } from "graphql";
import type { Node } from "../../language/tree.js";
import type { Schema } from "../../openapi/model.js";
import { entryOf } from "../../support/collections.js";
import { isRecord } from "../../support/keys.js";
import { isArguments, type InputType } from "../facts/argument-types.js";
import type { BridgedSchema } from "../facts/schema.js";
import type { ApiFault } from "./faults.js";
import { isIndex, itemSchemasOf, schemasAt } from "./schemas.js";

export interface ReplyValue {
  /** Null and a missing value are no forms, so a value that is always one of them has none. */
  forms: readonly Form[];
  /** The mistakes that spoil it. They travel with it, and so reach the fields that they would break. */
  faults: readonly ApiFault[];
}

export type Form = { kind: "unknown" } | ScalarForm | ListForm | ObjectForm | ReplyForm;

export interface ScalarForm {
  kind: "scalar";
  constant?: unknown;
  /** For a template: its text, with a mark for each placeholder. See `routes.ts`. */
  text?: string;
  /** A number or an `ID`, which is never one of the words of a path. */
  isIdentifier?: boolean;
}

export interface ListForm {
  kind: "list";
  /** What made it. Unlike the form, this is the same for every run of a block. */
  maker: object;
  items: () => ReplyValue;
}

/** An object whose keys are all known: one that wires build, a constant, or an argument. */
export interface ObjectForm {
  kind: "object";
  maker: object;
  keys: string[];
  member: (key: string) => ReplyValue;
  /** The statement that writes the key. */
  placeOf?: (key: string) => Node | undefined;
  /** The input type, if it is an argument. */
  typeName?: string;
}

/** A reply, or a part of one. */
export interface ReplyForm {
  kind: "reply";
  schema: Schema;
  origin: ReplyOrigin;
}

/** The call that a reply comes from. */
export class ReplyOrigin {
  private readonly forms = new Map<Schema, Form>();

  /** `label` is like `GET /pets/{id}`. */
  constructor(
    readonly label: string,
    readonly node: Node,
  ) {}

  valueOf(schemas: (Schema | undefined)[]): ReplyValue {
    const formOf = (schema: Schema): Form =>
      entryOf(this.forms, schema, (): Form => ({ kind: "reply", schema, origin: this }));
    return valueOf(...new Set(schemas.map((schema) => (schema ? formOf(schema.core) : UNKNOWN_FORM))));
  }
}

const UNKNOWN_FORM: Form = { kind: "unknown" };

export const ABSENT = valueOf();
export const ANYTHING = valueOf(UNKNOWN_FORM);
export const A_SCALAR = valueOf({ kind: "scalar" });

export function valueOf(...forms: Form[]): ReplyValue {
  return { forms, faults: [] };
}

export function anyOf(values: ReplyValue[]): ReplyValue {
  if (values.length === 1) return values[0]!;
  const [forms, faults] = [values.flatMap((value) => value.forms), values.flatMap((value) => value.faults)];
  return { forms: [...new Set(forms)], faults: [...new Set(faults)] };
}

export function spoilt(value: ReplyValue, faults: readonly ApiFault[]): ReplyValue {
  return faults.length === 0 ? value : anyOf([value, { forms: [], faults }]);
}

export function formsOf<Kind extends Form["kind"]>({ forms }: ReplyValue, kind: Kind): Extract<Form, { kind: Kind }>[] {
  return forms.filter((form): form is Extract<Form, { kind: Kind }> => form.kind === kind);
}

export function listOf(maker: object, items: () => ReplyValue): ReplyValue {
  let known: ReplyValue | undefined;
  return valueOf({ kind: "list", maker, items: () => (known ??= items()) });
}

export function objectOf(form: Omit<ObjectForm, "kind">): ReplyValue {
  const [keys, known] = [new Set(form.keys), new Map<string, ReplyValue>()];
  // A copy, so that a key which holds null is still told from one that is `ABSENT`.
  const member = (key: string): ReplyValue =>
    keys.has(key) ? entryOf(known, key, () => ({ ...form.member(key) })) : ABSENT;
  return valueOf({ ...form, kind: "object", member });
}

export function recordOf(maker: object, members: Record<string, ReplyValue>): ReplyValue {
  return objectOf({ maker, keys: Object.keys(members), member: (key) => members[key]! });
}

export function constantOf(json: unknown): ReplyValue {
  if (Array.isArray(json)) return listOf(json, () => anyOf(json.map(constantOf)));
  if (isRecord(json)) return objectOf({ maker: json, keys: Object.keys(json), member: (key) => constantOf(json[key]) });
  return json == null ? ABSENT : valueOf({ kind: "scalar", constant: json });
}

const knownInputs = new WeakMap<BridgedSchema, Map<InputType, ReplyValue>>();

/** An argument as wires see it, which is after `rename`. */
export function inputOf(given: InputType, schema: BridgedSchema): ReplyValue {
  const type = isArguments(given) ? given : getNullableType(given);
  const known = entryOf(knownInputs, schema, () => new Map<InputType, ReplyValue>());
  return entryOf(known, type, () => {
    const withMembers = (typeName: string, types: Map<string, InputType>): ReplyValue =>
      objectOf({ maker: type, typeName, keys: [...types.keys()], member: (key) => inputOf(types.get(key)!, schema) });
    if (isArguments(type)) return withMembers(type.operation, type.types);
    if (isListType(type)) return listOf(type, () => inputOf(type.ofType, schema));
    if (isInputObjectType(type)) {
      return withMembers(type.name, new Map([...schema.inputMembersOf(type)].map(([key, field]) => [key, field.type])));
    }
    if (!isEnumType(type) && !isSpecifiedScalarType(type)) return ANYTHING;
    return valueOf({ kind: "scalar", isIdentifier: ["ID", "Int", "Float"].includes(type.name) });
  });
}

/** What wires, a constant or an argument put at `key`, leaving aside what a reply or unknown data may have there. */
export function namedMemberOf(value: ReplyValue, key: string): ReplyValue {
  return anyOf(formsOf(value, "object").map((form) => form.member(key)));
}

/** It has no forms if no form of `value` has the key. The faults of `value` itself are not among its faults. */
export function memberOf(value: ReplyValue, key: string): ReplyValue {
  const members = value.forms.map((form) => {
    if (form.kind === "object") return form.member(key);
    if (form.kind === "reply") return form.origin.valueOf(schemasAt(form.schema, key, "reply"));
    if (form.kind === "list" && isIndex(key)) return form.items();
    return form.kind === "unknown" || key === "length" || isIndex(key) ? ANYTHING : ABSENT;
  });
  const member = anyOf(members);
  if (!isNamedIn(value, key)) return member;
  // After `o <- api`, the wire `o.tags <- x` hides the reply's `tags`. Only an object would be merged with it.
  const named = new Set(namedMemberOf(value, key).forms);
  const mayMerge = [...named].some((form) => form.kind !== "scalar" && form.kind !== "list");
  const isHidden = (form: Form): boolean =>
    form.kind === "reply" && !named.has(form) && !(mayMerge && !["scalar", "list"].includes(form.schema.shape.kind));
  return { ...member, forms: member.forms.filter((form) => !isHidden(form)) };
}

/** One of the values that are written to an object, and when it writes each of its keys. */
export interface Layer {
  value: ReplyValue;
  positionOf: (key: string) => number;
}

/** Any of the layers, less what a later one is sure to replace, as `paging.rows: "a"` does the `rows` of a tool block. */
export function merged(layers: Layer[]): ReplyValue {
  if (layers.length < 2) return layers[0]?.value ?? ABSENT;
  const replaces = ({ value: { forms }, positionOf }: Layer, key: string, position: number): boolean => {
    const [only] = forms;
    // An argument may be without the key, and two objects are merged.
    if (forms.length !== 1 || only?.kind !== "object" || only.typeName || only.member(key) === ABSENT) return false;
    return positionOf(key) > position && formsOf(only.member(key), "object").length === 0;
  };
  const remainderOf = (form: Form, { positionOf }: Layer): Form => {
    if (form.kind !== "object") return form;
    const isReplaced = (key: string): boolean =>
      form.member(key) !== ABSENT && layers.some((other) => replaces(other, key, positionOf(key)));
    return { ...form, member: (key) => (isReplaced(key) ? ABSENT : form.member(key)) };
  };
  return anyOf(
    layers.map((layer) => ({ ...layer.value, forms: layer.value.forms.map((form) => remainderOf(form, layer)) })),
  );
}

export function isNamedIn(value: ReplyValue, key: string): boolean {
  return value.forms.some((form) => form.kind === "object" && form.member(key) !== ABSENT);
}

export function itemsOf({ forms }: ReplyValue): ReplyValue {
  return anyOf(
    forms.map((form) => {
      if (form.kind === "reply") return form.origin.valueOf(itemSchemasOf(form.schema));
      return form.kind === "list" ? form.items() : form.kind === "unknown" ? ANYTHING : ABSENT;
    }),
  );
}

/** A value can hold itself, or a new copy of itself at each level, so the search for faults ends at this many forms. */
const MOST_FORMS = 10_000;

/** The faults of a value and of all that is in it, for a reader who takes it whole. */
export function faultsWithin(value: ReplyValue): ApiFault[] {
  const faults = new Set(value.faults);
  const forms = new Set(value.forms);
  for (const form of forms) {
    if (forms.size > MOST_FORMS) break;
    const isWired = form.kind === "object" && form.typeName === undefined;
    for (const inner of isWired ? form.keys.map(form.member) : form.kind === "list" ? [form.items()] : []) {
      for (const fault of inner.faults) faults.add(fault);
      for (const each of inner.forms) forms.add(each);
    }
  }
  return [...faults];
}
