/** Drafts as the text of a schema, written by graphql's printer. */
import * as graphql from "graphql";
import { entryOf } from "../../support/collections.js";
import type { TypeDraft, MemberDraft, Scalar, TypeRef } from "./drafts.js";

const OWN_SCALARS: Partial<Record<Scalar["name"], string>> = {
  BigInt: "A whole number of any size. In results it is a string of digits.",
  Integer: "A whole number that may not fit in 32 bits. Beyond 2^53 it is a string of digits.",
  JSON: "Any JSON value, exactly as the API has it.",
  Upload: "A file, sent in a multipart GraphQL request.",
};

const BUILT_IN = new Map(graphql.specifiedScalarTypes.map((type) => [type.name, type]));

/** Each root is followed by the other types in alphabetical order, and those by the scalars that are used. */
export function sdlOf(roots: readonly TypeDraft[], drafts: readonly TypeDraft[]): string {
  loosenCycles(drafts);
  const builder = new Builder(drafts);
  const ordered = [...roots, ...drafts.toSorted((a, b) => (a.name < b.name ? -1 : 1))];
  const printed = ordered.map((draft) => graphql.printType(builder.named(draft)));
  const scalars = [...builder.scalars.values()].map((type) => graphql.printType(type)).sort();
  return `${[...printed, ...scalars].join("\n\n")}\n`;
}

class Builder {
  readonly scalars = new Map<string, graphql.GraphQLScalarType>();
  private readonly types = new Map<TypeDraft, graphql.GraphQLNamedType>();
  /** A union whose types all have some fields alike is written as an interface, so that clients need no fragment. */
  private readonly sharedFields = new Map<TypeDraft, MemberDraft[]>();
  private readonly interfaces = new Map<TypeDraft, TypeDraft[]>();

  constructor(drafts: readonly TypeDraft[]) {
    for (const draft of drafts) {
      const variants = variantsOf(draft);
      const isIn = ({ members }: TypeDraft, field: MemberDraft): boolean =>
        members.some(({ name, type, args }) => name === field.name && !args && isSameType(type, field.type));
      const shared = draft.variants?.other?.members.filter((field) => variants.every((one) => isIn(one, field))) ?? [];
      if (shared.length === 0) continue;
      this.sharedFields.set(
        draft,
        shared.map((field) => ({
          ...field,
          isDeprecated: variants.some(({ members }) =>
            members.some(({ name, isDeprecated }) => name === field.name && isDeprecated),
          ),
        })),
      );
      for (const variant of variants) entryOf(this.interfaces, variant, () => []).push(draft);
    }
  }

  named(draft: TypeDraft): graphql.GraphQLNamedType {
    return entryOf(this.types, draft, () => {
      const base = { name: draft.name, description: tidy(draft.description) };
      const shared = this.sharedFields.get(draft);
      const fields = (): never => this.members(shared ?? draft.members);
      const all = (drafts: TypeDraft[]): never[] => drafts.map((one) => this.named(one) as never);
      switch (draft.kind) {
        case "object":
          return new graphql.GraphQLObjectType({
            ...base,
            fields,
            interfaces: () => all(this.interfaces.get(draft) ?? []),
          });
        case "input":
          return new graphql.GraphQLInputObjectType({ ...base, fields });
        case "enum":
          return new graphql.GraphQLEnumType({
            ...base,
            values: Object.fromEntries(draft.members.map((value) => [value.name, notesOf(value)])),
          });
        case "union":
          return shared
            ? new graphql.GraphQLInterfaceType({ ...base, fields })
            : new graphql.GraphQLUnionType({ ...base, types: () => all(variantsOf(draft)) });
      }
    });
  }

  /** Fields, input fields and arguments are all configured alike. */
  private members(members: readonly MemberDraft[]): never {
    const configOf = (member: MemberDraft): object => ({
      ...notesOf(member),
      type: this.type(member.type, member.isRequired),
      defaultValue: member.default,
      args: member.args && this.members(member.args),
    });
    return Object.fromEntries(members.map((member) => [member.name, configOf(member)])) as never;
  }

  private type(ref: TypeRef, isRequired = false): graphql.GraphQLType {
    return isRequired ? new graphql.GraphQLNonNull(this.nullable(ref)) : this.nullable(ref);
  }

  private nullable(ref: TypeRef): graphql.GraphQLNullableType {
    if (ref.kind === "list") return new graphql.GraphQLList(this.type(ref.items, ref.hasNoNulls));
    if (ref.kind !== "scalar") return this.named(ref);
    const { name } = ref;
    return (
      BUILT_IN.get(name) ??
      entryOf(this.scalars, name, () => new graphql.GraphQLScalarType({ name, description: OWN_SCALARS[name] }))
    );
  }
}

function variantsOf({ variants }: TypeDraft): TypeDraft[] {
  return variants ? [...new Set([...variants.byValue.values(), ...(variants.other ? [variants.other] : [])])] : [];
}

function isSameType(a: TypeRef, b: TypeRef): boolean {
  return a.kind === "list" || b.kind === "list"
    ? a.kind === "list" && b.kind === "list" && isSameType(a.items, b.items)
    : a.name === b.name;
}

function notesOf({ description, isDeprecated, isRequired }: MemberDraft): {
  description?: string;
  deprecationReason?: string;
} {
  // GraphQL doesn't let a required input be deprecated.
  return {
    description: tidy(description),
    deprecationReason: isDeprecated && !isRequired ? graphql.DEFAULT_DEPRECATION_REASON : undefined,
  };
}

/** Without the characters that a file can't hold, and the blanks that would make the printer use one long line. */
function tidy(text: string | undefined): string | undefined {
  const lines = text
    ?.replace(/\r\n?/g, "\n")
    .replace(/(?![\t\n])[\p{Cc}\p{Cs}]/gu, "")
    .split("\n");
  return (
    lines
      ?.map((line) => line.trimEnd())
      .join("\n")
      .trim() || undefined
  );
}

/** No value could be written for an input that requires itself, so GraphQL refuses such a type. */
function loosenCycles(drafts: readonly TypeDraft[]): void {
  const states = new Map<TypeDraft, "open" | "done">();
  for (const start of drafts) {
    if (start.kind !== "input" || states.has(start)) continue;
    states.set(start, "open");
    const path = [{ draft: start, next: 0 }];
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const member = top.draft.members[top.next++];
      if (!member) states.set(path.pop()!.draft, "done");
      else if (!member.isRequired || member.type.kind !== "input") continue;
      else if (states.get(member.type) === "open") member.isRequired = false;
      else if (!states.has(member.type)) {
        states.set(member.type, "open");
        path.push({ draft: member.type, next: 0 });
      }
    }
  }
}
