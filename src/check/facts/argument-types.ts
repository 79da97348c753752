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
import { standsForPath, termsOf } from "../../language/tree.js";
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
  reference: ast.Reference;
  key: string;
  type: InputType;
}

/** The types of the references that read a bridge's arguments, directly or through aliases and iterators. */
export class ArgumentTypes {
  readonly badSteps: BadStep[] = [];
  private readonly types = new Map<ast.Term, InputType>();

  constructor(wiring: WiringIndex, schema: BridgedSchema | undefined) {
    const readers = new Map<ast.Declaration | undefined, ast.Reference[]>();
    const renamers = new Map<ast.Term, ast.Alias | ast.Mapping>();
    const unwritten = new Set<ast.Term>();
    const known: [ast.Declaration, InputType][] = [];
    for (const node of wiring.nodes) {
      if (node.kind === "ternary" && standsForPath(node)) unwritten.add(node.whenFalse);
      if (node.kind === "reference" && !unwritten.has(node))
        entryOf(readers, wiring.declarationOf(node.name), () => []).push(node);
      if (node.kind === "mapping") renamers.set(node.source, node);
      if (node.kind === "alias" && addsNoKeys(node.value)) renamers.set(node.value.first, node);
      if (node.kind !== "with" || node.source !== "input") continue;
      const block = wiring.blockOf(node);
      if (block.kind === "bridge" && schema?.fieldOf(block)) known.push([node, argumentsOf(block, schema)]);
    }

    for (const [declaration, base] of known) {
      for (const reference of readers.get(declaration) ?? []) {
        const type = this.follow(reference, base);
        if (!type) continue;
        this.types.set(reference, type);
        const renamer = renamers.get(reference);
        if (renamer?.kind === "alias") known.push([renamer, type]);
        if (renamer?.kind === "mapping" && isListType(type)) known.push([renamer, getNullableType(type.ofType)]);
      }
    }
  }

  /** The type without its `!`, if the term reads an argument and the schema tells what is there. */
  typeOf(term: ast.Term): InputType | undefined {
    return this.types.get(term);
  }

  private follow(reference: ast.Reference, base: InputType): InputType | undefined {
    let type = base;
    for (const { key } of reference.steps) {
      if (isOpaque(type)) return undefined;
      const next = typeAt(type, key);
      if (!next) {
        this.badSteps.push({ reference, key, type });
        return undefined;
      }
      type = getNullableType(next);
    }
    return type;
  }
}

export function isArguments(type: InputType): type is Arguments {
  return "operation" in type;
}

export function typeAt(type: InputType, key: string): GraphQLInputType | undefined {
  if (isArguments(type)) return type.types.get(key);
  if (isInputObjectType(type)) return type.getFields()[key]?.type;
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
    .every((term) => (term.kind === "literal" ? !/^[[{].*:/.test(term.json) : "message" in term || "level" in term));
}
