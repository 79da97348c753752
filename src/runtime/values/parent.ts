/** What `with parent` reads. */
import type { Path } from "../../plan/plan.js";
import { entryOf } from "../../support/collections.js";
import { follow, Lazy } from "./paths.js";
import { rootFrame, type Frame, type Run } from "../run.js";
import { read, type SlotRecipe } from "../scheduler/slots.js";
import type { Outcome } from "../scheduler/halt.js";

/** About how much of the stack it takes to get from a read of `parent` to the next one up. */
const HEIGHT = 10;

/** A slot of its own for one reference to `parent`. */
export interface ParentSlot {
  frame: Frame;
  recipe: SlotRecipe;
}

/**
 * A bridged parent's wire may read its own parent, and so on for as deep as the query goes. Evaluating that afresh
 * would overflow the stack, and take exponential time if each level reads the one above twice. So from the third
 * level on, each reference is kept in a slot.
 */
export function followParent(frame: Frame, path: Path): Outcome {
  const { run } = frame;
  const { parent } = run;
  if (!(parent instanceof Lazy)) return follow(parent, path, frame);
  if (!(parent.frame.run.parent instanceof Lazy)) return parent.follow(path);
  const slot = entryOf((run.parentSlots ??= new Map<Path, ParentSlot>()), path, () => slotFor(run, parent, path));
  return read(slot.frame, slot.recipe, path.site);
}

function slotFor(run: Run, parent: Lazy, path: Path): ParentSlot {
  const recipe = { index: 0, name: "parent", height: HEIGHT, evaluate: () => parent.follow(path), start: undefined };
  return { frame: rootFrame(run, 1), recipe };
}
