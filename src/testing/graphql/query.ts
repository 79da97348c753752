/** Writes a scenario's selection, and reads the response back. */
import { isDeepStrictEqual } from "node:util";
import { getNamedType, isAbstractType, isLeafType, isObjectType, isRequiredArgument } from "graphql";
import type { GraphQLField, GraphQLLeafType, GraphQLObjectType, GraphQLOutputType, GraphQLSchema } from "graphql";
import type { Renames } from "../../fields/renames.js";
import { isBareBigInt, toBigInt } from "../../graphql/upstream/big-integers.js";
import { isRecord } from "../../support/keys.js";
import { memberOf } from "../compare.js";
import { DEMANDS_ALL, hasOwnResolver, keyOf } from "./infer.js";
import type { Samples } from "./samples.js";

type Field = GraphQLField<unknown, unknown>;

export class Query {
  /** `schema` is as it was before `bridgeTransform`, and `bridged` tells whether a `Type.field` has a bridge. */
  constructor(
    private readonly schema: GraphQLSchema,
    private readonly bridged: ReadonlyMap<string, unknown>,
    private readonly renames: Renames,
  ) {}

  /** The selection set for a field of this type: what the bridge under test wires, and what the scenario names. */
  selectionOf(type: GraphQLOutputType, samples: Samples): string {
    const named = getNamedType(type);
    if (isObjectType(named)) return `{ ${this.fieldsOf(named, samples).join(" ") || "__typename"} }`;
    if (!isAbstractType(named)) return "";
    const members = this.schema.getPossibleTypes(named);
    return `{ __typename ${members.map((member) => `... on ${member.name} ${this.selectionOf(member, samples)}`).join(" ")} }`;
  }

  /** The response in ordinary objects, under the data's own keys. */
  read(value: unknown, type: GraphQLOutputType): unknown {
    if (value === null || isLeafType(getNamedType(type))) return value;
    if (Array.isArray(value)) return value.map((item) => this.read(item, type));
    const fields = this.objectTypeOf(value, type).getFields();
    const members = Object.entries(value as object).map(([name, member]): [string, unknown] => {
      const field = fields[name];
      return field ? [keyOf(field.name), this.read(member, field.type)] : [name, member];
    });
    return Object.fromEntries(members.filter(([key]) => key !== DEMANDS_ALL));
  }

  /**
   * What `read` gave, less the changes that GraphQL itself makes to `standalone`, so that one `assertData` fits all
   * engines: null for what is absent, serialised scalars, and the loss of keys that are not selected.
   */
  restore(value: unknown, type: GraphQLOutputType, standalone: unknown): unknown {
    if (value === null) return standalone === undefined ? undefined : null;
    const named = getNamedType(type);
    if (isLeafType(named) && serializesTo(named, this.inSchemaTerms(standalone, named), value)) return standalone;
    if (Array.isArray(value)) return value.map((item, at) => this.restore(item, type, memberOf(standalone, at)));
    if (isLeafType(named) || !isRecord(standalone)) return value;

    const owner = this.objectTypeOf(value, type);
    const changes = Object.values(owner.getFields()).flatMap((field): [string, unknown][] => {
      const key = keyOf(field.name);
      if (!Object.hasOwn(value as object, key) || !this.isWired(owner, field)) return [];
      const held = this.keysOf(owner, field).filter((candidate) => memberOf(standalone, candidate) !== undefined);
      const restored = (held.length > 0 ? held : [key]).map((candidate): [string, unknown] => [
        candidate,
        this.restore(memberOf(value, key), field.type, memberOf(standalone, candidate)),
      ]);
      const isSame = restored.some(([candidate, member]) => isDeepStrictEqual(member, memberOf(standalone, candidate)));
      return isSame ? [] : restored.slice(0, 1);
    });
    return changes.length === 0 ? standalone : { ...standalone, ...Object.fromEntries(changes) };
  }

  private fieldsOf(owner: GraphQLObjectType, samples: Samples): string[] {
    const isSelected = (field: Field): boolean => {
      const keys = this.keysOf(owner, field);
      if (field.name === DEMANDS_ALL || keys.some((key) => samples.names(key))) return true;
      if (!keys.some((key) => samples.allows(key)) || !this.isWired(owner, field)) return false;
      // With no data to follow, a type that refers to itself would never end.
      return !field.args.some(isRequiredArgument) && (!samples.isBlank || isLeafType(getNamedType(field.type)));
    };
    const selected = Object.values(owner.getFields()).filter(isSelected);
    return selected.map(
      (field) => `${field.name} ${this.selectionOf(field.type, samples.at(...this.keysOf(owner, field)))}`,
    );
  }

  /** The keys of a standalone run's data that the field may read. */
  private keysOf(owner: GraphQLObjectType, { name }: Field): string[] {
    const upstream = this.renames.keyOf(owner.name, name);
    return upstream === name ? [keyOf(name)] : [upstream, name];
  }

  private inSchemaTerms(value: unknown, type: GraphQLLeafType): unknown {
    if (isBareBigInt(type)) return toBigInt(value)?.toString();
    return this.renames.enumOf(type.name)?.fromUpstream.get(value) ?? value;
  }

  /** Whether the field gets its value from the object's own data, as it does in a standalone run. */
  private isWired(owner: GraphQLObjectType, field: Field): boolean {
    const hasBridge = [owner, ...owner.getInterfaces()].some(({ name }) => this.bridged.has(`${name}.${field.name}`));
    return !hasBridge && !hasOwnResolver(field);
  }

  private objectTypeOf(value: unknown, type: GraphQLOutputType): GraphQLObjectType {
    const named = getNamedType(type);
    return isObjectType(named)
      ? named
      : (this.schema.getType(memberOf(value, "__typename") as string) as GraphQLObjectType);
  }
}

function serializesTo(type: GraphQLLeafType, standalone: unknown, sent: unknown): boolean {
  try {
    return isDeepStrictEqual(type.serialize(standalone), sent);
  } catch {
    // A list of scalars, whose items are compared one by one, or a value of another type.
    return false;
  }
}
