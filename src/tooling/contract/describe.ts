import { printSchemaWithDirectives } from "@graphql-tools/utils";
import { buildSchema, isIntrospectionType, isObjectType, lexicographicSortSchema, print } from "graphql";
import type { GraphQLArgument, GraphQLSchema } from "graphql";
import { CheckContext } from "../../check/context.js";
import { Toolkit } from "../../check/facts/toolkit.js";
import type { SchemaField } from "../../check/facts/schema.js";
import type { Bridge, BridgeDocument } from "../../language/ast.js";
import { WiredObject } from "../../plan/analysis/wired-object.js";
import type { Tool, ToolMap } from "../../runtime/calls/tool.js";
import { describeCall, descriptionOf } from "../../std/descriptions/index.js";
import { originsOf, routesOf } from "./upstreams.js";
import { usageOf } from "./usage.js";

/** Users commit contracts. A change to this shape needs a new number, and every older number must still be read. */
export const CONTRACT_FORMAT = 1;

export interface Contract {
  format: typeof CONTRACT_FORMAT;
  /** The root fields and all other bridged fields, such as `Pet.__typename`, by name. */
  operations: ContractOperation[];
}

export interface ContractOperation extends Needs {
  /** `Type.field` */
  name: string;
  description?: string;
  deprecated?: string;
  arguments: Argument[];
  returns: string;
  bridged: boolean;
}

export interface Argument {
  name: string;
  type: string;
  /** As GraphQL text. */
  default?: string;
  description?: string;
}

interface Needs {
  upstreams: Upstream[];
  contextKeys: string[];
  errorCodes: string[];
}

export interface Upstream {
  /** The name in the `with` line, and the function at the root of its `from` chain. */
  tool: string;
  function: string;
  origins: string[];
  /** Only for `std.rest`. A reader that does not know this key loses nothing else, so it needs no new format. */
  routes?: string[];
}

const NO_NEEDS: Needs = { upstreams: [], contextKeys: [], errorCodes: [] };
const CODES_OF_ANY_BRIDGE = ["ABORTED", "LIMIT_EXCEEDED", "WIRE_ERROR"];

/** The schema as SDL in which no order depends on how it was written. */
export function sortedSdl(schema: GraphQLSchema): string {
  return `${printSchemaWithDirectives(lexicographicSortSchema(schema)).trim()}\n`;
}

/** Built from the sorted SDL, so that the description cannot disagree with it. */
export function describeContract(sdl: string, document: BridgeDocument, tools: ToolMap | undefined): Contract {
  const schema = buildSchema(sdl, { assumeValidSDL: true });
  const context = new CheckContext(document, { schema, tools });
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  const operations = Object.values(schema.getTypeMap())
    .filter((type) => isObjectType(type))
    .filter((type) => !isIntrospectionType(type))
    .flatMap((owner) =>
      Object.values(owner.getFields()).flatMap((field) => {
        const bridge = context.schema!.bridgeOf({ owner, field });
        if (!bridge && !roots.includes(owner)) return [];
        const needs = bridge ? needsOf(bridge, context) : NO_NEEDS;
        return { name: `${owner.name}.${field.name}`, ...signatureOf(field), bridged: bridge !== undefined, ...needs };
      }),
    );
  const ofTypes = [...context.library.bridges]
    .filter(([, bridge]) => context.schema!.typeDecidedBy(bridge))
    .map(([name, bridge]) => ({ name, arguments: [], returns: "String!", bridged: true, ...needsOf(bridge, context) }));
  return { format: CONTRACT_FORMAT, operations: sortedBy([...operations, ...ofTypes], ({ name }) => name) };
}

function signatureOf(
  field: SchemaField,
): Pick<ContractOperation, "description" | "deprecated" | "arguments" | "returns"> {
  return {
    description: field.description ?? undefined,
    deprecated: field.deprecationReason ?? undefined,
    arguments: field.args.map(argumentOf),
    returns: String(field.type),
  };
}

function argumentOf({ name, type, astNode, description }: GraphQLArgument): Argument {
  const written = astNode?.defaultValue;
  return { name, type: String(type), default: written && print(written), description: description ?? undefined };
}

function needsOf(bridge: Bridge, context: CheckContext): Needs {
  const { calls, contextKeys, raises } = usageOf(context.planOf(bridge));
  const upstreams = new Map<string, Upstream>();
  const errorCodes = new Set([...CODES_OF_ANY_BRIDGE, ...raises]);
  for (const slot of calls) {
    const tool = context.tools.find(slot.call.tool);
    // A function that replaces one of the standard library's is taken to do what that one does.
    const standard = new Toolkit(undefined, undefined).find({ name: slot.call.tool.name });
    const input = WiredObject.inputOf(slot);
    const call = describeCall(descriptionOf(tool) ? tool : standard, input);
    const origins = originsOf(input, call);
    for (const code of codesOf(tool, call.fit === "own" && !call.description.isPure, origins.length > 0))
      errorCodes.add(code);
    if (call.checksArguments) errorCodes.add("INPUT_VALIDATION_ERROR");
    // A synchronous tool, such as those for strings and lists, cannot reach another service.
    if (tool?.bridge?.sync) continue;
    const { name, tool: root } = slot.call;
    const known = upstreams.get(name);
    const upstream: Upstream = { tool: name, function: root.name, origins: unionOf(known?.origins, origins) };
    const routes = unionOf(known?.routes, routesOf(input, call));
    upstreams.set(name, routes.length > 0 ? { ...upstream, routes } : upstream);
  }
  const sorted = sortedBy([...upstreams.values()], ({ tool }) => tool);
  return { upstreams: sorted, contextKeys, errorCodes: [...errorCodes].sort() };
}

function unionOf(known: string[] | undefined, more: string[]): string[] {
  return [...new Set([...(known ?? []), ...more])].sort();
}

/** A tool that describes itself reports every failure of a request as its upstream's. */
function codesOf(tool: Tool | undefined, isDescribed: boolean, hasUrl: boolean): string[] {
  const { sync, input, output } = tool?.bridge ?? {};
  const codes = {
    TOOL_ERROR: !isDescribed,
    TOOL_TIMEOUT: !sync,
    // The user's own tool with a URL is most likely built on `createHttpCall`.
    UPSTREAM_ERROR: isDescribed || hasUrl,
    INPUT_VALIDATION_ERROR: input !== undefined,
    OUTPUT_VALIDATION_ERROR: output !== undefined,
  };
  return Object.entries(codes).flatMap(([code, applies]) => (applies ? code : []));
}

/** By code unit, since a locale's order differs between machines. */
function sortedBy<Item>(items: Item[], keyOf: (item: Item) => string): Item[] {
  return items.toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
}
