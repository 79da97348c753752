/** GraphQL types as wires see them, which is after any `rename`. */
import { getNullableType, isCompositeType, isEnumType, isInputObjectType, isListType } from "graphql";
import type { GraphQLEnumType, GraphQLInputField, GraphQLNamedType, GraphQLType, NameNode } from "graphql";
import type { Location } from "vscode-languageserver";
import type { BridgedSchema, SchemaField, Member as OwnedField } from "../../check/facts/schema.js";
import type { Bridge } from "../../language/ast.js";
import type { Project } from "./project.js";
import { UNKNOWN, type KnownMember, type KnownShape } from "./shape.js";

interface Definition {
  description?: string | null;
  deprecationReason?: string | null;
  astNode?: { name: NameNode } | null;
}

/** Wires write a field under its own name. `parent` shows the data as it came, so with the upstream's. */
type Side = "written" | "read";

export class SchemaShapes {
  constructor(
    private readonly project: Project,
    private readonly bridged: BridgedSchema,
  ) {}

  of(type: GraphQLType, side: Side): KnownShape {
    const inner = getNullableType(type);
    const named = { type: () => String(type) };
    if (isListType(inner)) return { ...named, element: () => this.of(inner.ofType, side) };
    if (isEnumType(inner)) return { ...named, values: () => this.valuesOf(inner) };
    if (isCompositeType(inner)) {
      const fields = (): OwnedField[] => [...this.bridged.membersOf(inner).values()].flat();
      return { ...named, members: () => fields().flatMap((field) => this.keysOf(field, side)) };
    }
    if (!isInputObjectType(inner)) return named;
    const members = (): KnownMember[] =>
      [...this.bridged.inputMembersOf(inner)].map(([name, field]) => ({
        ...this.typed(`${inner.name}.`, field, side),
        name,
      }));
    return { ...named, members };
  }

  outputOf(bridge: Bridge): KnownShape {
    const decided = this.bridged.typeDecidedBy(bridge);
    if (decided) {
      const types = this.bridged.objectTypesOf(decided);
      return { values: () => types.map((type) => ({ ...this.type(type), name: JSON.stringify(type.name) })) };
    }
    const field = this.bridged.fieldOf(bridge);
    return field ? this.of(field.type, "written") : UNKNOWN;
  }

  argumentsOf(bridge: Bridge): KnownShape {
    const fields = [
      this.bridged.fieldOf(bridge) ?? [],
      this.bridged.resolvedBy(bridge).map(({ field }) => field),
    ].flat();
    return {
      members: () => [...new Set(fields)].flatMap(({ args }) => args.map((arg) => this.typed("", arg, "read"))),
    };
  }

  type(type: GraphQLNamedType): KnownMember {
    return { name: type.name, signature: type.name, ...this.described(type) };
  }

  /** The fields of a type or the values of an enum, under the schema's own names. */
  declaredIn(type: GraphQLNamedType | null | undefined): KnownMember[] {
    if (isEnumType(type)) {
      return type
        .getValues()
        .map((value) => ({ name: value.name, signature: `${type.name}.${value.name}`, ...this.described(value) }));
    }
    const fields = type && "getFields" in type ? Object.values<SchemaField | GraphQLInputField>(type.getFields()) : [];
    return fields.map((field) => this.typed(`${type!.name}.`, field, "written"));
  }

  /** A field that has a bridge or a resolver of its own gets nothing from the key of that name. */
  private keysOf(owned: OwnedField, side: Side): KnownMember[] {
    const member = {
      ...this.typed(`${owned.owner.name}.`, owned.field, side),
      isHidden: this.bridged.resolvesItself(owned),
    };
    const upstream = { ...member, name: this.bridged.keyOf(owned) };
    if (upstream.name === member.name) return [member];
    const [usual, other] = side === "written" ? [member, upstream] : [upstream, member];
    return [usual, { ...other, isHidden: true }];
  }

  private valuesOf(type: GraphQLEnumType): KnownMember[] {
    const mapping = this.bridged.renames.enumOf(type.name);
    return this.declaredIn(type).flatMap((member) => {
      const value: unknown = type.getValue(member.name)!.value;
      const spelling = mapping ? mapping.toUpstream.get(value) : value;
      return ["string", "number"].includes(typeof spelling) ? { ...member, name: JSON.stringify(spelling) } : [];
    });
  }

  private typed(
    prefix: string,
    field: Definition & { name: string; type: GraphQLType; args?: SchemaField["args"] },
    side: Side,
  ): KnownMember {
    const { name, type, args = [] } = field;
    const list = args.map((arg) => `${arg.name}: ${String(arg.type)}`).join(", ");
    const signature = `${prefix}${name}${list && `(${list})`}: ${String(type)}`;
    return { name, signature, shape: () => this.of(type, side), ...this.described(field) };
  }

  private described(definition: Definition): Omit<KnownMember, "name"> {
    const { description, deprecationReason: reason, astNode } = definition;
    return {
      doc: [description, reason && `Deprecated: ${reason}`].filter(Boolean).join("\n\n"),
      isDeprecated: reason != null,
      identity: definition,
      place: () => (astNode ? this.placeOf(astNode.name) : undefined),
    };
  }

  private placeOf({ loc, value }: NameNode): Location | undefined {
    const uri = loc && (this.project.inputs.uriOf ?? String)(loc.source.name);
    if (uri === undefined) return undefined;
    const start = { line: loc!.startToken.line - 1, character: loc!.startToken.column - 1 };
    return { uri, range: { start, end: { ...start, character: start.character + value.length } } };
  }
}
