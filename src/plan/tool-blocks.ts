import type * as ast from "../language/ast.js";
import { entryOf } from "../support/collections.js";
import { planBlockLayers } from "./objects.js";
import type { Entry, Expr, Forced, FrameLayout, ToolName } from "./plan.js";
import type { Planner } from "./planner.js";
import { planForces, planRead } from "./references.js";
import { Scope, type Instance } from "./scope.js";

/** A `from` chain of tool blocks, which share one frame for each call. */
export interface BlockPlan {
  layout: FrameLayout;
  layers: Entry[][];
  forces: Forced["forces"];
  onError?: Expr;
}

const NO_BLOCKS: BlockPlan = { layout: { name: "", slotCount: 0 }, layers: [], forces: [] };

export function planBlocks(blocks: ast.ToolBlock[], tool: ToolName, planner: Planner): BlockPlan {
  const leaf = blocks.at(-1);
  if (!leaf) return NO_BLOCKS;
  return entryOf(planner.blockPlans, leaf, () => {
    const layout = { name: leaf.name, slotCount: 0 };
    const scopes = blocks.map((block) => new Scope(planner, block, layout));
    const dependencies = new Map<string, Instance>();
    for (const scope of scopes) declareInChain(scope, dependencies);
    return {
      layout,
      layers: scopes.flatMap((scope) => planBlockLayers(scope, tool)),
      forces: scopes.flatMap((scope) => planForces(scope.block.body, scope)),
      onError: planOnError(scopes.toReversed()),
    };
  });
}

/** The n-th `with` of a tool is one instance along the chain, unless two blocks wire it under different names. */
function declareInChain(scope: Scope, dependencies: Map<string, Instance>): void {
  const { body } = scope.block;
  const wired = new Set(
    body.map((line) => (line.kind === "wire" || line.kind === "scope") && line.target.handle?.binding),
  );
  const counts = new Map<string, number>();
  const keys = new Map<number, string>();
  for (const line of body) {
    if (line.kind !== "with" || line.source !== "tool") continue;
    const tool = `${line.name}@${line.tag ?? ""}`;
    counts.set(tool, (counts.get(tool) ?? 0) + 1);
    const key = `${tool} ${counts.get(tool)!}`;
    keys.set(line.id, key);
    const inherited = dependencies.get(key);
    if (!inherited) continue;
    const conflicts = inherited.declaration.handle !== line.handle && inherited.layers.length > 0 && wired.has(line.id);
    if (conflicts) continue;
    scope.bindings.set(line.id, inherited);
    if (line.memoize) Object.assign(inherited, { scope, declaration: line });
  }
  scope.declare(body);
  for (const [id, key] of keys) dependencies.set(key, scope.lookUp(id) as Instance);
}

/** The nearest `on error` that has an effect. */
function planOnError(nearestFirst: Scope[]): Expr | undefined {
  for (const scope of nearestFirst) {
    for (const line of scope.block.body.toReversed()) {
      if (line.kind !== "onError") continue;
      const { value } = line;
      if (value.kind === "literal") return { kind: "literal", value: JSON.parse(value.json) };
      for (const owner of [scope, ...nearestFirst]) {
        const handle = owner.block.body.find((other) => other.kind === "with" && other.handle === value.name.text);
        if (handle) return planRead(owner.lookUp((handle as ast.With).id), value.steps, owner, scope.site(value.loc));
      }
    }
  }
  return undefined;
}
