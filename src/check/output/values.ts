import type { DocumentPlan } from "../../plan/document-plan.js";
import type { OutputNode } from "../../plan/output/tree.js";
import type { Entry, ObjectExpr, Site } from "../../plan/plan.js";

/** One path of an output or of an element, in the plan's tree of that object. */
export interface Built {
  kind: "built";
  object: ObjectExpr;
  node: OutputNode;
  /** How many keys lead to it. */
  depth: number;
  site: Site;
}

/** A literal, a const, or a part of one. */
export interface KnownJson {
  kind: "json";
  json: unknown;
  site: Site;
}

/** A key is reported at the first target that spells it. */
export function childOf({ object, depth }: Built, node: OutputNode, plan: DocumentPlan): Built {
  const { loc } = plan.lines.get(object.entries[node.position]!)![0]!.targets[depth]!;
  return { kind: "built", object, node, depth: depth + 1, site: { block: object.site.block, loc } };
}

/** The wires and spreads to this very path. */
export function entriesAt({ object, node }: Built): Entry[] {
  return node.writes.filter(({ kind }) => kind !== "clear").map(({ position }) => object.entries[position]!);
}

/** The literal that is the only wire to a path, if there is one. */
export function soleLiteralOf(built: Built, plan: DocumentPlan): KnownJson | undefined {
  const [entry, other] = entriesAt(built);
  const value = entry?.value.kind === "chain" && entry.value.fallbacks.length === 0 ? entry.value.first : entry?.value;
  const node = value && plan.nodeOf(value);
  if (other || value?.kind !== "literal" || node?.kind !== "literal") return undefined;
  return { kind: "json", json: value.value, site: { block: built.site.block, loc: node.loc } };
}
