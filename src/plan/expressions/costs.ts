import type { Term } from "../../language/ast.js";
import { childrenOf, type Node } from "../../language/tree.js";
import type { Ranking } from "../plan.js";
import type { Scope } from "./scope.js";

const DEFINE_COST = 2;

/** What ranks a wire among those to one path. A tool's own cost is in its metadata, which only a run knows. */
export function costOf(term: Term, scope: Scope): Ranking["costs"][number] {
  const cost: Ranking["costs"][number] = { least: 0, tools: [] };
  const add = (node: Node): void => {
    if (node.kind === "mapping") return add(node.source);
    if (node.kind !== "reference") return childrenOf(node).forEach(add);
    const binding = scope.lookUp(node.name.binding);
    if (binding.kind !== "instance") return;
    if (binding.meaning.kind === "define") cost.least = DEFINE_COST;
    if (binding.meaning.kind === "tool") cost.tools.push(scope.planner.toolName(binding.declaration));
  };
  add(term);
  return cost;
}
