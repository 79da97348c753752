import { isEnumType } from "graphql";
import type * as ast from "../../language/ast.js";
import { childrenOf, type Node } from "../../language/tree.js";
import { str } from "../../std/data/strings.js";
import { entryOf } from "../../support/collections.js";
import { isArguments } from "./argument-types.js";
import type { CheckContext } from "../context.js";
import { reach, reverse } from "./graph.js";
import { writesOf, type WriteLine } from "./writes.js";

/** All the wires to one key of a define's input or output. */
interface Port {
  kind: "port";
  sources: Carrier[];
}

type Carrier = Node | Port;

/** The ports of one side of a define. */
interface Side {
  whole: Port;
  /** Root wires and spreads, which may give any key. */
  anyKey: Port;
  byKey: Map<string, Port>;
}

/** What any other tool returns is its own answer, and may be the argument escaped. */
const TEXT_PRESERVING: unknown[] = [str.trim, str.toLowerCase, str.toUpperCase];

/** For each of `terms` that may hold text of the client's choosing, a reference to the argument that it comes from. */
export function traceArguments(terms: Node[], context: CheckContext): Map<Carrier, ast.Reference> {
  const flow = new Flow(context);
  const carriers = reach<Carrier>(terms, flow.sourcesOf);
  const readersOf = reverse(carriers, flow.sourcesOf);
  const origins = new Map<Carrier, ast.Reference>();
  for (const carrier of carriers) {
    if (carrier.kind === "reference" && flow.isFreeText(carrier)) origins.set(carrier, carrier);
  }
  for (const [carrier, origin] of origins) {
    for (const reader of readersOf(carrier)) if (!origins.has(reader)) origins.set(reader, origin);
  }
  return origins;
}

class Flow {
  private readonly inputs = new Map<ast.Body, Side>();
  private readonly outputs = new Map<ast.Define, Side>();

  constructor(private readonly context: CheckContext) {
    const wired = new Map<ast.Define, WriteLine[][]>();
    for (const { meaning, writings } of context.wiring.handles.values()) {
      if (meaning?.kind === "define") entryOf(wired, meaning.define, () => []).push(writesOf(writings));
    }
    for (const [define, writes] of wired) {
      this.inputs.set(define, sideOf(writes.flat()));
      this.outputs.set(define, sideOf(writesOf(context.wiring.resultOf(define))));
    }
  }

  /** A client picks an enum or a Boolean from values that the schema lists. */
  isFreeText(reference: ast.Reference): boolean {
    const { wiring, argumentTypes } = this.context;
    if (wiring.handleOf(reference.name)?.declaration.source !== "input") return false;
    const type = argumentTypes.typeOf(reference);
    const isListed = type && !isArguments(type) && (isEnumType(type) || String(type) === "Boolean");
    return !isListed && wiring.blockOf(reference).kind === "bridge";
  }

  /** What a value takes its text from. A condition or an operand of arithmetic gives none. */
  readonly sourcesOf = (carrier: Carrier): readonly Carrier[] => {
    switch (carrier.kind) {
      case "port":
        return carrier.sources;
      case "alias":
      case "wire":
      case "spread":
      case "template":
        return childrenOf(carrier);
      case "ternary":
        return [carrier.whenTrue, carrier.whenFalse];
      case "pipe":
        return TEXT_PRESERVING.includes(this.context.functionOf(this.context.wiring.handleOf(carrier.handle)!))
          ? [carrier.source]
          : [];
      case "reference":
        return this.sourcesOfReference(carrier);
      default:
        return [];
    }
  };

  private sourcesOfReference(reference: ast.Reference): Carrier[] {
    const { wiring } = this.context;
    const declaration = wiring.declarationOf(reference.name);
    if (declaration?.kind === "alias") return [declaration];
    if (declaration?.kind === "mapping") return [declaration.source];

    const meaning = wiring.handleOf(reference.name)?.meaning;
    const input = declaration?.source === "input" ? this.inputs.get(wiring.blockOf(reference)) : undefined;
    const side = meaning?.kind === "define" ? this.outputs.get(meaning.define) : input;
    if (!side) return [];
    const [step] = reference.steps;
    return [step ? (side.byKey.get(step.key) ?? side.anyKey) : side.whole];
  }
}

function sideOf(writes: WriteLine[]): Side {
  const port = (sources: Carrier[]): Port => ({ kind: "port", sources });
  const side: Side = { whole: port(writes.map(({ statement }) => statement)), anyKey: port([]), byKey: new Map() };
  for (const { path, statement } of writes) {
    const { sources } =
      path.length === 0 ? side.anyKey : entryOf(side.byKey, String(path[0]), () => port([side.anyKey]));
    sources.push(statement);
  }
  return side;
}
