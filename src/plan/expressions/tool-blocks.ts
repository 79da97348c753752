import type * as ast from "../../language/ast.js";
import { entryOf } from "../../support/collections.js";
import { planBlockLayers } from "./objects.js";
import { PathTree } from "./path-tree.js";
import { NOTHING, type Entry, type Expr, type Forced, type FrameLayout, type ToolName } from "../plan.js";
import type { Planner } from "../planner.js";
import { planForces, planRead } from "./references.js";
import { Scope, type Binding, type Instance } from "./scope.js";

/** A `from` chain of tool blocks, which share one frame for each call. */
export interface ToolBlockPlan {
  layout: FrameLayout;
  layers: Entry[][];
  forces: Forced["forces"];
  onError?: Expr;
}

const NO_BLOCKS: ToolBlockPlan = { layout: { name: "", slotCount: 0 }, layers: [], forces: [] };

export function planBlocks(blocks: ast.ToolBlock[], tool: ToolName, planner: Planner): ToolBlockPlan {
  const leaf = blocks.at(-1);
  if (!leaf) return NO_BLOCKS;
  return entryOf(planner.toolBlockPlans, leaf, () => {
    const layout = { name: leaf.name, slotCount: 0 };
    const scopes = blocks.map((block) => new Scope(planner, block, layout));
    const dependencies = new Map<string, Instance>();
    for (const scope of scopes) declareInChain(scope, dependencies);
    for (const scope of scopes) inheritHandles(scope, scopes.toReversed());
    return {
      layout,
      layers: planChainLayers(scopes, tool),
      forces: scopes.flatMap((scope) => planForces(scope.block.body, scope)),
      onError: planOnError(scopes.toReversed()),
    };
  });
}

/**
 * If a block and the one that it extends both say `with auth`, they share one call: the first `with auth` of each is
 * one instance, and so is the second. They stay apart if both wire it, under different handles.
 */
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

function inheritHandles(scope: Scope, nearestFirst: Scope[]): void {
  for (const line of scope.block.body) {
    if (line.kind !== "alias" || !line.inherits) continue;
    const handle = findHandle(line.name, nearestFirst);
    if (handle) scope.bindings.set(line.id, handle.binding);
  }
}

/** The line that a name means in a `from` chain. A handle that any of the blocks declares wins over an implied one. */
export function handleInChain(
  name: string,
  nearestFirst: readonly ast.Body[],
): { line: ast.With; owner: ast.Body } | undefined {
  const found = nearestFirst.flatMap((owner) =>
    owner.body.flatMap((line) => (line.kind === "with" && line.handle === name ? { line, owner } : [])),
  );
  return found.find(({ line }) => !line.implied) ?? found[0];
}

function findHandle(name: string, owners: Scope[]): { binding: Binding; owner: Scope } | undefined {
  const handle = handleInChain(
    name,
    owners.map(({ block }) => block),
  );
  const owner = owners.find(({ block }) => block === handle?.owner);
  return owner && { binding: owner.lookUp(handle!.line.id), owner };
}

/** The layers of all the blocks, from the root down, less the wires that a block further down replaces. */
function planChainLayers(scopes: Scope[], tool: ToolName): Entry[][] {
  const replaced = new PathTree<Entry>();
  const isInForce = ({ action, path }: Entry): boolean => action !== "set" || replaced.at(path).items.length === 0;
  return scopes
    .map((scope) => ({ block: scope.block as ast.ToolBlock, layers: planBlockLayers(scope, tool) }))
    .reduceRight<Entry[][]>((further, { block, layers }) => {
      const kept = layers.filter((layer) => layer.every(isInForce));
      if (block.replacesWires) for (const entry of kept.flat()) replaced.at(entry.path).items.push(entry);
      return [...kept, ...further];
    }, []);
}

/** The nearest `on error` that has an effect. */
function planOnError(nearestFirst: Scope[]): Expr | undefined {
  for (const scope of nearestFirst) {
    for (const line of scope.block.body.toReversed()) {
      if (line.kind !== "onError") continue;
      const { value } = line;
      if (value.kind === "literal") return { kind: "literal", value: JSON.parse(value.json) };
      const handle = findHandle(value.name.text, [scope, ...nearestFirst]);
      if (!handle) continue;
      const read = (steps: ast.Step[]): Expr => planRead(handle.binding, steps, handle.owner, scope.site(value.loc));
      if (!line.forgiving || value.steps.length === 0) return read(value.steps);
      const whenTrue = read(value.steps.map((step) => ({ ...step, safe: true })));
      return { kind: "ternary", condition: read([]), whenTrue, whenFalse: NOTHING };
    }
  }
  return undefined;
}
