import { isAbstractType, type GraphQLCompositeType, type GraphQLOutputType } from "graphql";
import { quote } from "../../language/problem.js";
import type { Site } from "../../plan/plan.js";
import type { CheckContext } from "../context.js";
import type { BridgedSchema, Member } from "../facts/schema.js";
import { isOneSlipFrom } from "../spelling.js";
import { objectFactsReader, type ObjectFacts } from "./object-facts.js";
import { soleLiteralOf, type Built, type KnownJson } from "./values.js";

/** What a value must fit. */
export interface Expected {
  type: GraphQLOutputType;
  /** What messages call it: `Type.field`. */
  name: string;
  /** It is merged with other data, which may fill the fields that it leaves out. */
  isPartial?: boolean;
  /** Something else reads it too, which may want keys that the type lacks. */
  isShared?: boolean;
}

type Keys = ReadonlyMap<string, Built | KnownJson>;

/** Compares the keys of an object with the fields of its type, and hands their values on to `expect`. */
export class ObjectCheck {
  readonly factsOf: (type: GraphQLCompositeType) => ObjectFacts;

  constructor(
    private readonly context: CheckContext,
    private readonly schema: BridgedSchema,
    private readonly expect: (value: Built | KnownJson, expected: Expected) => void,
  ) {
    this.factsOf = objectFactsReader(context, schema);
  }

  check(site: Site, keys: Keys, type: GraphQLCompositeType, { isPartial, isShared }: Expected): void {
    const actual = this.typeNamedBy(keys.get("__typename"), type);
    const { isReadWhole, keysRead } = this.factsOf(type);
    let unwiredFields: string[] | undefined;
    const unwired = (): string[] => (unwiredFields ??= this.unwiredFields(keys, type));
    for (const [key, value] of keys) {
      const members = this.schema.readersOf(actual, key) ?? this.schema.readersOf(type, key);
      const isReadElsewhere = isShared || isReadWhole || keysRead.has(key);
      if (members) this.expectField(value, members, { isPartial, isShared: isReadElsewhere });
      else if (key === "__typename" || keysRead.has(key)) continue;
      else if (!isReadElsewhere) this.reportUnknown(value.site, key, type, unwired);
      else if (!isPartial) this.reportIfMisspelt(value.site, key, type, unwired);
    }

    for (const member of isPartial ? [] : this.factsOf(actual).required) {
      const { field } = member;
      if (keys.has(field.name) || keys.has(this.schema.keyOf(member))) continue;
      const cause = `Nothing fills the non-null field ${actual.name}.${field.name}.`;
      this.context.reportAt("unfilled-field", site, `${cause} Wire it, or make it nullable.`);
    }
  }

  /** Nothing is expected if the field's own resolver gets the value, or if the members of a union disagree on its type. */
  private expectField(value: Built | KnownJson, members: Member[], flags: Omit<Expected, "type" | "name">): void {
    const { owner, field } = members[0]!;
    const differs = (member: Member): boolean => String(member.field.type) !== String(field.type);
    if (members.some((member) => this.schema.resolvesItself(member) || differs(member))) return;
    this.expect(value, { ...flags, type: field.type, name: `${owner.name}.${field.name}` });
  }

  /** The object type that a constant `__typename` picks, or else `type` itself. */
  private typeNamedBy(value: Built | KnownJson | undefined, type: GraphQLCompositeType): GraphQLCompositeType {
    if (!value || !isAbstractType(type)) return type;
    const name = (value.kind === "json" ? value : soleLiteralOf(value, this.context.wiring.plan))?.json;
    if (typeof name !== "string") return type;
    const objectTypes = this.schema.objectTypesOf(type);
    const named = objectTypes.find((candidate) => candidate.name === name);
    if (named) return named;
    const suggestion = this.context.suggest(name, () => objectTypes.map((candidate) => candidate.name));
    const message = `${quote(name)} is not one of the types of ${type.name}. ${suggestion}`;
    this.context.reportAt("wrong-constant", value.site, message);
    return type;
  }

  private reportUnknown(site: Site, key: string, type: GraphQLCompositeType, unwired: () => string[]): void {
    const cure =
      this.context.suggest(key, unwired) ||
      this.context.suggest(key, () => this.schema.membersOf(type).keys()) ||
      "Add it to the schema, or remove the wire.";
    this.context.reportAt("unknown-output-field", site, `${lacks(type, key)} ${cure}`);
  }

  private reportIfMisspelt(site: Site, key: string, type: GraphQLCompositeType, unwired: () => string[]): void {
    const suggestion = this.context.suggest(key, unwired, isOneSlipFrom);
    if (suggestion) this.context.reportAt("misspelt-field", site, `${lacks(type, key)} ${suggestion}`);
  }

  /** The fields that stay null. */
  private unwiredFields(keys: Keys, type: GraphQLCompositeType): string[] {
    return [...this.schema.membersOf(type)]
      .filter(
        ([name, members]) =>
          !keys.has(name) && !keys.has(this.schema.keyOf(members[0]!)) && !this.schema.resolvesItself(members[0]!),
      )
      .map(([name]) => name);
  }
}

function lacks(type: GraphQLCompositeType, key: string): string {
  const subject = isAbstractType(type) ? `No type of ${type.name} has a` : `The type ${quote(type.name)} has no`;
  return `${subject} field ${quote(key)}.`;
}
