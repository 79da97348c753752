import type { Key } from "../../language/ast.js";
import type { ToolMeaning } from "../library.js";
import { guardedEntry, planLayers, relocate, stackLayers } from "./objects.js";
import type { CallSlot, Expr, Memo, Site } from "../plan.js";
import type { Instance, Scope } from "./scope.js";
import { planBlocks } from "./tool-blocks.js";

interface Piped {
  path: Key[];
  value: Expr;
  site: Site;
}

/** A slot in `scope` for one call: the handle's own, or that of a pipe through it. */
export function planCall(instance: Instance, meaning: ToolMeaning, scope: Scope, piped?: Piped): CallSlot {
  const { planner } = scope;
  const { name, handle, loc } = instance.declaration;
  const tool = planner.toolName(meaning);
  const site = piped?.site ?? instance.scope.site(loc);
  const memo = piped ? undefined : memoOf(instance, site);
  const call = { name, tool, piped: piped !== undefined, ...(memo && { memo }) };

  return scope.addSlot("call", { name: handle, call, pipedValue: piped?.value }, (slot) => {
    if (!piped) planner.document?.note(instance.declaration, slot);
    const blocks = planBlocks(meaning.blocks, tool, planner);
    // Most blocks hold only constants and the context, which read the same in any frame.
    const frame =
      blocks.layout.slotCount > 0 && scope.read(scope.addSlot("frame", { name, layout: blocks.layout }), site);
    const inBlocks = (value: Expr): Expr => (frame ? { kind: "within", frame, value } : value);

    const entries = stackLayers([
      ...blocks.layers.map((layer) => relocate(layer, scope, inBlocks)),
      ...planLayers(instance, scope, site, tool),
      piped ? [guardedEntry("set", piped.path, piped.value, site)] : [],
    ]);
    if (blocks.onError) slot.onError = inBlocks(blocks.onError);
    const input: Expr = { kind: "object", role: "input", entries, site };
    const forces = blocks.forces.map((force) => ({ ...force, value: inBlocks(force.value) }));
    return forces.length > 0 ? { kind: "forced", forces, value: input } : input;
  });
}

function memoOf({ declaration }: Instance, { block }: Site): Memo | undefined {
  if (declaration.shared) return { key: declaration.name, perRun: true };
  return declaration.memoize && { key: `${block}:${declaration.id}`, perRun: false };
}
