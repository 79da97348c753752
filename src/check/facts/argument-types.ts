import {
  getNullableType,
  GraphQLInt,
  GraphQLString,
  isEnumType,
  isInputObjectType,
  isListType,
  type GraphQLInputType,
} from "graphql";
import type * as ast from "../../language/ast.js";
import { nameOf } from "../../language/document.js";
import { isControl, standsForPath, termsOf, type Node } from "../../language/tree.js";
import { entryOf } from "../../support/collections.js";
import { isCustomScalar, type BridgedSchema } from "./schema.js";
import type { WiringIndex } from "./wiring.js";

/** What `with input` gives in a bridge. */
export interface Arguments {
  /** `Type.field` */
  operation: string;
  types: Map<string, GraphQLInputType>;
}

export type InputType = GraphQLInputType | Arguments;

/** A step of a reference that the type before it doesn't have. */
export interface BadStep {
  reference: ast.Access;
  key: string;
  type: InputType;
}

/** The types of the terms that read a bridge's arguments, directly or through aliases, iterators and parentheses. */
export class ArgumentTypes {
  readonly badSteps: BadStep[] = [];
  private readonly types = new Map<Node, InputType>();

  constructor(wiring: WiringIndex, schema: BridgedSchema | undefined) {
    /** For each node, those whose type follows from its own. */
    const takers = new Map<Node, Node[]>();
    const unwritten = new Set<Node>();
    for (const node of wiring.nodes) {
      if (node.kind === "ternary" && standsForPath(node)) unwritten.add(node.whenFalse);
      const source = unwritten.has(node) ? undefined : typeSourceOf(node, wiring);
      if (source) entryOf(takers, source, () => []).push(node);
      if (node.kind !== "with" || node.source !== "input") continue;
      const block = wiring.blockOf(node);
      if (block.kind === "bridge" && schema?.fieldOf(block)) this.types.set(node, argumentsOf(block, schema));
    }

    for (const [source, base] of this.types) {
      for (const node of takers.get(source) ?? []) {
        // The type that is kept for a mapping is that of its iterator.
        const start = node.kind === "mapping" || node.kind === "lookup" ? elementTypeOf(base) : base;
        const type = start && "steps" in node ? this.follow(node, start, schema!) : start;
        if (type) this.types.set(node, type);
      }
    }
  }

  /** The type without its `!`, if the term reads an argument and the schema tells what is there. */
  typeOf(term: ast.Term): InputType | undefined {
    return term.kind === "mapping" ? undefined : this.types.get(term);
  }

  private follow(reference: ast.Access, base: InputType, schema: BridgedSchema): InputType | undefined {
    let type = base;
    for (const { key } of reference.steps) {
      if (isOpaque(type)) return undefined;
      const next = typeAt(type, key, schema);
      if (!next) {
        this.badSteps.push({ reference, key, type });
        return undefined;
      }
      type = getNullableType(next);
    }
    return type;
  }
}

function typeSourceOf(node: Node, wiring: WiringIndex): Node | undefined {
  if (node.kind === "reference") return wiring.declarationOf(node.name);
  if (node.kind === "mapping") return node.source;
  if (node.kind === "lookup") return node.base;
  if (node.kind !== "alias" && node.kind !== "group") return undefined;
  return addsNoKeys(node.value) && node.value.first.kind !== "mapping" ? node.value.first : undefined;
}

function elementTypeOf(type: InputType): InputType | undefined {
  return isListType(type) ? getNullableType(type.ofType) : undefined;
}

export function isArguments(type: InputType): type is Arguments {
  return "operation" in type;
}

export function typeAt(type: InputType, key: string, schema: BridgedSchema): GraphQLInputType | undefined {
  if (isArguments(type)) return type.types.get(key);
  if (isInputObjectType(type)) return schema.inputMembersOf(type).get(key)?.type;
  if (!isListType(type) && !["String", "ID"].includes(String(type))) return undefined;
  if (key === "length") return GraphQLInt;
  if (!/^-?\d+$/.test(key)) return undefined;
  return isListType(type) ? type.ofType : GraphQLString;
}

/** Whether the schema can't tell which keys a value has. That goes for an enum too, whose values may be objects. */
function isOpaque(type: InputType): boolean {
  return !isArguments(type) && (isCustomScalar(type) || isEnumType(type));
}

/** A type that implements an interface may take more arguments than the interface does. */
export function argumentsOf(bridge: ast.Bridge, schema: BridgedSchema): Arguments {
  const fields = [schema.fieldOf(bridge)!, ...schema.resolvedBy(bridge).map(({ field }) => field)];
  const types = new Map(fields.flatMap(({ args }) => args.map(({ name, type }) => [name, type])));
  return { operation: nameOf(bridge), types };
}

/** Whether an alias keeps the type of its first term. `i.page ?? {}` does, while `i.page ?? {"size": 1}` adds a key. */
function addsNoKeys(chain: ast.Chain): boolean {
  return termsOf(chain)
    .slice(1)
    .every((term) => (term.kind === "literal" ? !/^[[{].*:/.test(term.json) : isControl(term)));
}
