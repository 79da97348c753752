/** Follows one key of an object back to the argument that may supply it, through aliases, defines and mappings. */
import { getNullableType } from "graphql";
import type * as ast from "../../language/ast.js";
import { childrenOf, type Node } from "../../language/tree.js";
import { relativeWritings } from "../../plan/expressions/objects.js";
import { arr } from "../../std/data/lists.js";
import { entryOf } from "../../support/collections.js";
import { argumentsOf, isArguments, typeAt, type InputType } from "./argument-types.js";
import type { CheckContext } from "../context.js";
import { reach, reverse } from "./graph.js";
import { isCustomScalar } from "./schema.js";
import { Layers, type Path } from "./tool-input.js";

/** The question "what is at this path of this value?". The value of a `with input` is what its callers give it. */
export interface Lookup {
  node: Node;
  path: Path;
}

export interface Supplier {
  /** The argument, and the keys beneath it. */
  path: Path;
  type: InputType;
}

/** Aliases that read one another, as in `alias a <- a.next`, would make a path grow for ever. */
const LONGEST_PATH = 8;

/** Stands for any element of a list. */
const ELEMENT = "0";

export class ArgumentKeys {
  private readonly lookups = new Map<Node, Map<string, Lookup>>();
  private readonly outputs = new Map<ast.Define | ast.Mapping, Layers>();
  private readonly inputs = new Map<ast.Body, Layers[]>();

  constructor(private readonly context: CheckContext) {
    for (const { handle, layers } of context.inputs.all) {
      if (handle.meaning?.kind === "define") entryOf(this.inputs, handle.meaning.define, () => []).push(layers);
    }
  }

  lookUp(node: Node, path: Path): Lookup {
    const ofNode = entryOf(this.lookups, node, () => new Map<string, Lookup>());
    return entryOf(ofNode, JSON.stringify(path), () => ({ node, path }));
  }

  /** For each of the lookups that an argument can answer, such an argument. */
  suppliersOf(lookups: Lookup[]): Map<Lookup, Supplier> {
    const sourcesOf = (lookup: Lookup): Lookup[] => (lookup.path.length > LONGEST_PATH ? [] : this.sourcesOf(lookup));
    const reached = reach(lookups, sourcesOf);
    const readersOf = reverse(reached, sourcesOf);
    const suppliers = new Map<Lookup, Supplier>();
    for (const lookup of reached) {
      const supplier = this.argumentAt(lookup);
      if (supplier) suppliers.set(lookup, supplier);
    }
    for (const [lookup, supplier] of suppliers) {
      for (const reader of readersOf(lookup)) if (!suppliers.has(reader)) suppliers.set(reader, supplier);
    }
    return suppliers;
  }

  private argumentAt({ node, path }: Lookup): Supplier | undefined {
    const { schema, wiring } = this.context;
    if (!schema || node.kind !== "with" || node.source !== "input") return undefined;
    const block = wiring.blockOf(node);
    return block.kind === "bridge" && schema.fieldOf(block) ? follow(argumentsOf(block, schema), path) : undefined;
  }

  private sourcesOf({ node, path }: Lookup): Lookup[] {
    const { wiring } = this.context;
    const within = (nodes: readonly Node[], keys = path): Lookup[] => nodes.map((inner) => this.lookUp(inner, keys));
    switch (node.kind) {
      case "alias":
        return within(childrenOf(node));
      case "template":
        return path.length === 0 ? within(childrenOf(node)) : [];
      case "ternary":
        return within([node.whenTrue, node.whenFalse]);
      case "mapping":
        return this.writtenAt(this.outputOf(node), path.slice(1));
      case "pipe": {
        const tool: unknown = this.context.functionOf(wiring.handleOf(node.handle)!);
        if (tool === arr.first || tool === arr.find) return within([node.source], [ELEMENT, ...path]);
        return tool === arr.filter ? within([node.source]) : [];
      }
      case "reference": {
        const declaration = wiring.declarationOf(node.name);
        const keys = [...node.steps.map(({ key }) => key), ...path];
        if (declaration?.kind === "mapping") return within([declaration.source], [ELEMENT, ...keys]);
        return declaration ? within([declaration], keys) : [];
      }
      case "with": {
        const { meaning } = wiring.handles.get(node)!;
        if (meaning?.kind === "define") return this.writtenAt(this.outputOf(meaning.define), path);
        const callers = node.source === "input" ? this.inputs.get(wiring.blockOf(node)) : undefined;
        return (callers ?? []).flatMap((layers) => this.writtenAt(layers, path));
      }
      default:
        return [];
    }
  }

  private writtenAt(layers: Layers, path: Path): Lookup[] {
    const entries =
      path.length > 0
        ? layers.writersOf(path)
        : layers.groups.flatMap(({ all }) => all.filter((entry) => entry.path.length === 0));
    return entries.flatMap((entry) => entry.terms.map((term) => this.lookUp(term, path.slice(entry.path.length))));
  }

  private outputOf(builder: ast.Define | ast.Mapping): Layers {
    const { inputs, wiring } = this.context;
    return entryOf(this.outputs, builder, () => {
      const writings = builder.kind === "mapping" ? relativeWritings(builder.body) : wiring.resultOf(builder);
      return new Layers([inputs.entriesOf(writings)]);
    });
  }
}

/** A scalar such as `JSON` has every key. */
function follow(base: InputType, path: Path): Supplier | undefined {
  let type = base;
  for (const [depth, key] of path.entries()) {
    if (!isArguments(type) && isCustomScalar(type)) return { path: path.slice(0, depth), type };
    const next = typeAt(type, key);
    if (!next) return undefined;
    type = getNullableType(next);
  }
  return { path, type };
}
