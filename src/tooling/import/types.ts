/** From schemas to drafts of GraphQL types. */
import type { Constant, ScalarShape, Schema } from "../../openapi/model.js";
import { entryOf } from "../../support/collections.js";
import { isProtectedKey } from "../../support/keys.js";
import {
  json,
  scalar,
  type TypeDraft,
  type MemberDraft,
  type NamingPlace,
  type Scalar,
  type TypeRef,
} from "./drafts.js";
import { fitsInt, widthOf } from "./integers.js";
import { enumNames, memberNames, pascalCase } from "./names.js";
import {
  NO_PROPERTIES,
  type ReadFields,
  type SchemaReading,
  type Readings,
  type SchemaUse,
  type Variants,
} from "./readings.js";
import { keyText } from "./wiring-text.js";

/** `form` is the object that is sent as a form, whose members are text, or files if it is `multipart`. */
export type TypeUse = SchemaUse | "form" | "multipart" | "part";

const MAX_LIST_DEPTH = 8;

export class Types {
  readonly drafts: TypeDraft[] = [];
  private readonly known = new Map<object, Map<unknown, TypeDraft>>();
  private readonly enums = new Map<string, TypeDraft>();
  private readonly entryLists = new WeakSet<TypeRef>();
  /** Members are filled in from a queue, since a chain of types can be longer than the stack is deep. */
  private readonly unfilled: (() => void)[] = [];

  constructor(readonly readings: Readings) {}

  of(schema: Schema, use: TypeUse, place: NamingPlace, depth = 0): TypeRef {
    const isForm = use === "form" || use === "multipart";
    const reading = this.readings.of(schema, isForm ? "input" : use === "part" ? "text" : use);
    const { core } = schema;
    switch (reading.kind) {
      case "json":
        return json(reading.reason);
      case "scalar":
        if (use === "part" && reading.format === "binary") return scalar("Upload");
        return this.enumOf(core, reading, place) ?? scalarOf(reading, use);
      case "list": {
        if (depth > MAX_LIST_DEPTH) return json("it is a list that contains itself");
        const items = this.of(reading.items, use, { ...listPlace(core, place), isItem: true }, depth + 1);
        if (items.kind === "scalar" && items.name === "JSON" && depth > 0) return items;
        return { kind: "list", items, hasNoNulls: use !== "output" && !reading.items.notes.nullable };
      }
      case "map":
        return use === "output" ? this.entriesOf(core, reading.values, place) : json("it is a map in an input");
      case "fields":
        return this.objectOf(core, reading, isForm || use === "output" ? use : "input", place);
      case "variants":
        return this.unionOf(core, reading, place);
    }
  }

  /** The wiring that makes the value of `source` fit `type`. A map has to become a list of entries. */
  fitted(source: string, type: TypeRef, depth = 1): string {
    if (this.entryLists.has(type)) return `obj.entries(${source})`;
    if (type.kind !== "list") return source;
    const item = depth === 1 ? "item" : `item${depth}`;
    const fitted = this.fitted(item, type.items, depth + 1);
    return fitted === item ? source : `${source}[] as ${item} => ${fitted}`;
  }

  add(draft: Omit<TypeDraft, "name">): TypeDraft {
    const added = { ...draft, name: "" };
    this.drafts.push(added);
    return added;
  }

  /** The draft that `make` gave when it was first asked for with this subject and purpose. */
  once(subject: object, purpose: unknown, make: () => TypeDraft): TypeDraft {
    return entryOf(
      entryOf(this.known, subject, () => new Map()),
      purpose,
      make,
    );
  }

  /** Fills in the members of all the types that were asked for, and of those that they lead to. */
  finish(): void {
    for (const fill of this.unfilled) fill();
    this.unfilled.length = 0;
  }

  private draftFor(kind: TypeDraft["kind"], { name, title, notes }: Schema, place: NamingPlace): TypeDraft {
    // An unnamed schema's description is on the field that has it.
    return this.add({ kind, ownName: name, title, place, description: name && notes.description, members: [] });
  }

  private enumOf(
    schema: Schema,
    reading: Extract<SchemaReading, { kind: "scalar" }>,
    place: NamingPlace,
  ): TypeDraft | undefined {
    const { type, values = [], named } = reading;
    const isNumbered = type === "integer" && named !== undefined;
    if ((type !== "string" && !isNumbered) || values.length < (schema.name === undefined ? 2 : 1)) return undefined;
    const make = (names: string[]): TypeDraft => {
      const draft = this.draftFor("enum", schema, place);
      draft.members = values.map((key, at) => {
        const { description, deprecated } = named?.[at]!.notes ?? {};
        return { name: names[at]!, key, type: draft, description, isDeprecated: deprecated };
      });
      return draft;
    };
    // Documents repeat a list of values wherever the same property or parameter appears.
    const identity =
      schema.name === undefined
        ? JSON.stringify([pascalCase(place.sharedLabel ?? place.label), values])
        : schema.pointer;
    const known = this.enums.get(identity);
    if (known) {
      const isElsewhere = known.place.parent?.ownName !== place.parent?.ownName || known.place.label !== place.label;
      known.isShared ||= isElsewhere && !known.place.parent?.ownName;
      return known;
    }
    const names = enumNames(isNumbered ? named.map(({ title }) => title!) : values);
    return names && new Set(names).size === names.length ? entryOf(this.enums, identity, () => make(names)) : undefined;
  }

  private entriesOf(schema: Schema, values: Schema, place: NamingPlace): TypeRef {
    const reading = this.readings.of(values, "output");
    if (reading.kind === "json") return json(NO_PROPERTIES);
    const plain = reading.kind === "scalar" && !reading.values ? scalarOf(reading, "output").name : undefined;
    const valueName = plain ?? values.core.name;
    const own = listPlace(schema, place);
    const items = this.once(plain ? this : values.core, plain ?? "entry", () => {
      const label = `${pascalCase(valueName ?? own.label)}Entry`;
      const draft = this.add({
        kind: "object",
        place: valueName === undefined ? { ...own, label, isItem: false } : { label },
        members: [],
      });
      this.unfilled.push(() => {
        const value = this.member("value", values, "output", {
          ...own,
          label: `${pascalCase(own.label)}Value`,
          isItem: false,
        });
        draft.members = [
          { name: "key", type: scalar("String"), isRequired: true },
          { ...value, name: "value", description: undefined },
        ];
      });
      return draft;
    });
    const list: TypeRef = { kind: "list", items };
    this.entryLists.add(list);
    return list;
  }

  private objectOf(
    schema: Schema,
    { properties, required }: ReadFields,
    use: TypeUse,
    place: NamingPlace,
    purpose: unknown = use,
  ): TypeDraft | Scalar {
    const isOutput = use === "output";
    const known = this.known.get(schema)?.get(purpose);
    if (known) return known;
    const kept = [...properties].filter(
      ([, { notes, shape }]) => !(isOutput ? notes.writeOnly : notes.readOnly) && shape.kind !== "null",
    );
    if (kept.length === 0) return json(NO_PROPERTIES);
    return this.once(schema, purpose, () => {
      const draft = this.draftFor(isOutput ? "object" : "input", schema, place);
      const memberUse = use === "form" ? "text" : use === "multipart" ? "part" : use;
      this.unfilled.push(() => {
        const names = memberNames(kept.map(([key]) => key));
        draft.members = kept.map(([key, property]) => {
          const member = {
            ...this.member(key, property, memberUse, { parent: draft, label: key }),
            name: names.get(key)!,
          };
          if (isOutput || !required.has(key) || property.notes.nullable) return member;
          const only = member.type.kind === "scalar" ? onlyValueOf(property) : undefined;
          return { ...member, isRequired: true, default: only };
        });
      });
      return draft;
    });
  }

  private member(key: string, schema: Schema, use: TypeUse, place: NamingPlace): Omit<MemberDraft, "name"> {
    const type = this.of(schema, use, place);
    const source = `parent.${keyText(key)}`;
    const wiring = this.fitted(source, type);
    const notes = { description: descriptionOf(schema, type), isDeprecated: schema.notes.deprecated };
    if (wiring === source) return { ...notes, type, key };
    return isProtectedKey(key)
      ? { ...notes, type: json("no wire can read its key"), key }
      : { ...notes, type, key, wiring };
  }

  private unionOf(schema: Schema, { key, byValue, common }: Variants, place: NamingPlace): TypeDraft {
    return this.once(schema, "union", () => {
      const draft = this.draftFor("union", schema, place);
      const variants: TypeDraft["variants"] = (draft.variants = { key, byValue: new Map() });
      const typeOf = (option: Schema, label: string, fields: ReadFields): TypeDraft => {
        const adds = [...(common?.properties ?? [])].filter(([name]) => !fields.properties.has(name));
        const all: ReadFields = { ...fields, properties: new Map([...adds, ...fields.properties]) };
        const type = this.objectOf(option, all, "output", { parent: draft, label }, adds.length > 0 ? draft : "output");
        if (type.kind !== "scalar") return type;
        return this.add({
          kind: "object",
          place: { parent: draft, label },
          members: [{ name: "json", type, wiring: "parent" }],
        });
      };
      // This one goes first, so that the types inside the common properties are named after the union.
      if (common) {
        const other = typeOf(schema, "other", { kind: "fields", properties: new Map(), required: new Set() });
        variants.other = Object.assign(other, {
          ownName: undefined,
          title: undefined,
          description: "A value of none of the other types.",
        });
      }
      for (const [value, option] of byValue) {
        if (option !== schema) variants.byValue.set(value, typeOf(option, value, this.readings.fieldsOf(option)!));
      }
      return draft;
    });
  }
}

/** A named list or map has no type of its own, so its name goes to its items. */
function listPlace({ name }: Schema, place: NamingPlace): NamingPlace {
  return name === undefined ? place : { label: name };
}

function scalarOf(shape: ScalarShape, use: TypeUse): Scalar {
  const { type } = shape;
  if (type !== "integer") return scalar(type === "string" ? "String" : type === "number" ? "Float" : "Boolean");
  const width = widthOf(shape);
  if (width === "narrow") return scalar("Int");
  // Most such results are small counts, which `BigInt` would turn into strings. As an input it takes numbers too.
  return scalar(width === "unstated" && use === "output" ? "Integer" : "BigInt");
}

/** The value of a scalar that can have only one. */
export function onlyValueOf({ shape }: Schema): Constant | undefined {
  if (shape.kind !== "scalar" || shape.values?.length !== 1) return undefined;
  const [value] = shape.values;
  const isOfType = shape.type === "integer" ? fitsInt(value) : typeof value === shape.type;
  return isOfType && (typeof value !== "number" || Number.isFinite(value)) ? value : undefined;
}

/** Left out where it would only repeat that of its type. */
export function descriptionOf({ notes: { description } }: Schema, type: TypeRef): string | undefined {
  return "members" in type && type.description === description ? undefined : description;
}
