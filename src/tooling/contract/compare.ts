import { buildASTSchema, findBreakingChanges, findDangerousChanges, isSpecifiedScalarType } from "graphql";
import type { DocumentNode, GraphQLSchema } from "graphql";
import { isCustomScalar } from "../../check/facts/schema.js";
import { isRecord } from "../../support/keys.js";
import { CONTRACT_FORMAT, type Contract, type ContractOperation } from "./describe.js";

export interface Change {
  /** `"warning"`: valid queries stay valid, but a client may be surprised, as by a new enum value. */
  severity: "breaking" | "warning" | "changed";
  description: string;
}

export interface ExportedApi {
  sdl: DocumentNode;
  contract: Contract;
}

const LISTS: [noun: string, itemsOf: (operation: ContractOperation) => string[]][] = [
  ["upstream", ({ upstreams }) => upstreams.flatMap(({ tool, origins }) => (origins.length > 0 ? origins : tool))],
  ["route", ({ upstreams }) => upstreams.flatMap(({ routes = [] }) => routes)],
  ["context key", ({ contextKeys }) => contextKeys],
  ["error code", ({ errorCodes }) => errorCodes],
];

/** Checks the parsed JSON of a stored contract. `path` is for messages. */
export function asContract(stored: unknown, path: string): Contract {
  const { format, operations } = isRecord(stored) ? stored : ({} as Record<string, unknown>);
  if (typeof format === "number" && format > CONTRACT_FORMAT) {
    throw new Error(
      `${path} has format ${format}, and this release of bridgewire reads up to format ${CONTRACT_FORMAT}. Update bridgewire.`,
    );
  }
  if (format === CONTRACT_FORMAT && Array.isArray(operations) && operations.every(isOperation))
    return stored as Contract;
  throw new Error(`${path} is not a contract that "bridgewire export" wrote.`);
}

function isOperation(stored: unknown): boolean {
  if (!isRecord(stored) || typeof stored.name !== "string") return false;
  const { upstreams, contextKeys, errorCodes } = stored;
  const isUpstream = (upstream: unknown): boolean => isRecord(upstream) && Array.isArray(upstream.origins);
  return Array.isArray(upstreams) && upstreams.every(isUpstream) && [contextKeys, errorCodes].every(Array.isArray);
}

/** How `current` differs from `stored`, the gravest first. */
export function compareApis(stored: ExportedApi, current: ExportedApi): Change[] {
  const as = (severity: Change["severity"], found: { description: string }[]): Change[] =>
    found.map(({ description }) => ({ severity, description }));
  const schemas = [schemaOf(stored), schemaOf(current)] as const;
  const before = new Map(stored.contract.operations.map((operation) => [operation.name, operation]));
  const others = [
    ...additionsTo(...schemas),
    ...current.contract.operations.flatMap((operation) => changesOf(before.get(operation.name), operation)),
  ];
  return [
    ...as("breaking", findBreakingChanges(...schemas)),
    ...as("warning", findDangerousChanges(...schemas)),
    ...others.map((description): Change => ({ severity: "changed", description })),
  ];
}

function schemaOf({ sdl }: ExportedApi): GraphQLSchema {
  const schema = buildASTSchema(sdl, { assumeValidSDL: true });
  // graphql 16 compares default values by printing them, and throws if that of a scalar such as JSON is an object.
  for (const type of Object.values(schema.getTypeMap()).filter(isCustomScalar)) {
    Object.assign(type, { serialize: (value: unknown) => JSON.stringify(value) });
  }
  return schema;
}

function additionsTo(stored: GraphQLSchema, current: GraphQLSchema): string[] {
  return Object.values(current.getTypeMap()).flatMap((type) => {
    const old = stored.getType(type.name);
    if (!old) return isSpecifiedScalarType(type) ? [] : `${type.name} was added.`;
    if (!("getInterfaces" in type && "getInterfaces" in old)) return [];
    const added = Object.keys(type.getFields()).filter((name) => !(name in old.getFields()));
    return added.map((name) => `${type.name}.${name} was added.`);
  });
}

function changesOf(before: ContractOperation | undefined, after: ContractOperation): string[] {
  if (!before) return [];
  if (before.bridged !== after.bridged)
    return [`${after.name} ${after.bridged ? "now has" : "no longer has"} a bridge.`];
  return LISTS.flatMap(([noun, itemsOf]) => {
    const [old, current] = [new Set(itemsOf(before)), new Set(itemsOf(after))];
    return [
      ...[...current].filter((item) => !old.has(item)).map((item) => `${after.name} now has the ${noun} ${item}.`),
      ...[...old]
        .filter((item) => !current.has(item))
        .map((item) => `${after.name} no longer has the ${noun} ${item}.`),
    ];
  });
}
