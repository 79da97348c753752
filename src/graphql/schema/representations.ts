/**
 * In a federation subgraph, `_entities` takes any JSON as the representation of an entity, and that becomes the parent
 * of its fields. A client could add `ownerId: "me"` to it, and a policy would take that for the stored owner. So the
 * scalar `_Any` is made to drop every member that `@key` and `@requires` don't declare, before any resolver sees it.
 */
import { getDirectiveExtensions } from "@graphql-tools/utils";
import { GraphQLScalarType, isInterfaceType, isObjectType, Kind, parse } from "graphql";
import type { GraphQLInterfaceType, GraphQLObjectType, GraphQLSchema } from "graphql";
import type { OperationDefinitionNode, SelectionNode } from "graphql";
import { entryOf } from "../../support/collections.js";
import { isRecord } from "../../support/keys.js";

/** The members that a field set such as `"id owner { id }"` names. One with no members of its own is kept whole. */
type Members = Map<string, Members>;

interface Entity {
  keys: SelectionNode[][];
  required: SelectionNode[];
}

type Directed = Parameters<typeof getDirectiveExtensions>[0];

/** graphql 16 has the first two, and graphql 17 all. */
const PARSERS = ["parseValue", "parseLiteral", "coerceInputValue", "coerceInputLiteral"];

export function isRepresentationScalar(type: GraphQLScalarType, schema: GraphQLSchema): boolean {
  return type.name === "_Any" && schema.getQueryType()?.getFields()._entities !== undefined;
}

export function keepingDeclaredMembers(scalar: GraphQLScalarType, schema: GraphQLSchema): GraphQLScalarType {
  const entities = entitiesOf(schema);
  const trim = (given: unknown): unknown => {
    if (!isRecord(given) || given.__typename === undefined) return given;
    const { __typename } = given;
    const entity = typeof __typename === "string" ? entities.get(__typename) : undefined;
    if (!entity) return { __typename };
    // A part of a key identifies nothing, and a router never sends one.
    const keys = entity.keys.filter((key) => [...membersOf(key).keys()].every((name) => Object.hasOwn(given, name)));
    return pick(given, membersOf([...keys.flat(), ...entity.required]));
  };
  const config = scalar.toConfig();
  const parsers = PARSERS.flatMap((name) => {
    const parser = Reflect.get(config, name) as ((...given: unknown[]) => unknown) | undefined;
    return parser ? [[name, (...given: unknown[]) => trim(parser.apply(scalar, given))] as const] : [];
  });
  return new GraphQLScalarType({ ...config, ...Object.fromEntries(parsers) });
}

function entitiesOf(schema: GraphQLSchema): Map<string, Entity> {
  const [keyNames, requiresNames] = [namesOf("key", schema), namesOf("requires", schema)];
  const entityOf = (type: GraphQLObjectType | GraphQLInterfaceType): Entity => {
    const owners = [type, ...type.getInterfaces()];
    const implementations = isInterfaceType(type) ? schema.getPossibleTypes(type) : [];
    const fields = [type, ...implementations].flatMap((owner) => Object.values(owner.getFields()));
    return {
      keys: owners.flatMap((owner) => fieldSetsOf(owner, keyNames)),
      required: fields.flatMap((field) => fieldSetsOf(field, requiresNames).flat()),
    };
  };
  const types = Object.values(schema.getTypeMap()).filter((type) => isObjectType(type) || isInterfaceType(type));
  return new Map(types.map((type) => [type.name, entityOf(type)]));
}

/** What a directive of federation is called in this schema: `@link` may give it a prefix or another name. */
function namesOf(directive: string, schema: GraphQLSchema): string[] {
  const links = usesOf(schema, "link").filter(({ url }) => String(url).includes("/federation/"));
  const imports = links.flatMap((link) => link.import).filter(isRecord);
  const renamed = imports.find(({ name, as }) => name === `@${directive}` && typeof as === "string");
  if (renamed) return [String(renamed.as).slice(1)];
  const prefixes = ["federation", ...links.map(({ as }) => as).filter((as) => typeof as === "string")];
  return [directive, ...prefixes.map((prefix) => `${prefix}__${directive}`)];
}

/** The arguments of each use of a directive, whether it is written in SDL or given in `extensions` by code. */
function usesOf(owner: Directed, directive: string): Record<string, unknown>[] {
  return getDirectiveExtensions<Record<string, Record<string, unknown>>>(owner)[directive] ?? [];
}

function fieldSetsOf(owner: Directed, directives: readonly string[]): SelectionNode[][] {
  const uses = directives.flatMap((directive) => usesOf(owner, directive));
  return uses.flatMap(({ fields }) => {
    // Federation 1 also took a list of names.
    const text = Array.isArray(fields) ? fields.join(" ") : fields;
    if (typeof text !== "string") return [];
    const [operation] = parse(text.trim().startsWith("{") ? text : `{${text}\n}`).definitions;
    return [[...(operation as OperationDefinitionNode).selectionSet.selections]];
  });
}

function membersOf(selections: readonly SelectionNode[], members: Members = new Map()): Members {
  for (const selection of selections) {
    if (selection.kind === Kind.FRAGMENT_SPREAD) continue;
    const isField = selection.kind === Kind.FIELD;
    const inner = isField ? entryOf(members, (selection.alias ?? selection.name).value, () => new Map()) : members;
    membersOf(selection.selectionSet?.selections ?? [], inner);
  }
  return members;
}

function pick(value: unknown, members: Members): unknown {
  if (Array.isArray(value)) return value.map((item) => pick(item, members));
  if (!isRecord(value)) return value;
  const kept = Object.entries(value).filter(([name]) => name === "__typename" || members.has(name));
  return Object.fromEntries(
    kept.map(([name, member]) => [name, members.get(name)?.size ? pick(member, members.get(name)!) : member]),
  );
}
