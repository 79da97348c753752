import type { Site } from "../../plan/plan.js";
import { Failure, Halt, type Outcome, type Value } from "./halt.js";
import { current, Pending, Retry } from "./pending.js";
import type { Evaluate, Frame, Run } from "../run.js";

/**
 * What a slot does with the value of its expression, such as calling a tool with it. The expression may be evaluated
 * many times, but this is called once. It gives the slot's outcome, or a `Pending` of that.
 */
export type Start = (value: Value, frame: Frame, site: Site) => Outcome;

/** How to fill one slot of a frame. */
export interface SlotRecipe {
  index: number;
  name: string;
  height: number;
  evaluate: Evaluate;
  start: Start | undefined;
}

class Marker extends Halt {}
/** An empty slot holds `undefined`, so that value needs a stand-in. */
const UNDEFINED = new Marker();
const BEING_FILLED = new Marker();

/** How much nesting the slots being filled may add up to before the next one waits for an empty stack. */
const STACK_BUDGET = 600;
let stackUsed = 0;

/** The value of a slot, which is filled on the first read. */
export function read(frame: Frame, recipe: SlotRecipe, site: Site): Outcome {
  const held = frame.slots[recipe.index];
  if (held === undefined) return fill(frame, recipe, site);
  return held instanceof Halt ? readHalted(frame, recipe, site, held) : held;
}

function readHalted(frame: Frame, recipe: SlotRecipe, site: Site, held: Halt): Outcome {
  if (held instanceof Pending) {
    if (!held.isSettled) return unlessCircular(held, frame.run, recipe.name, site);
    if (held.outcome instanceof Failure) held.outcome.readAt(site);
    return keep(frame, recipe, held.outcome);
  }
  if (held === UNDEFINED) return undefined;
  if (held instanceof Failure) held.readAt(site);
  if (held !== BEING_FILLED) return held;
  const filling = frame.run.filling ?? [];
  return circular([...filling.slice(filling.indexOf(recipe.name)), recipe.name], site);
}

/** `pending`, unless it waits for the very evaluation that is asking for it. */
export function unlessCircular(pending: Pending, { filling }: Run, name: string, site: Site): Pending | Failure {
  const cycle = filling && findCycle(pending);
  return cycle ? circular([...cycle, ...filling, name], site) : pending;
}

function keep(frame: Frame, recipe: SlotRecipe, outcome: Outcome): Outcome {
  frame.slots[recipe.index] = outcome === undefined ? UNDEFINED : outcome;
  return outcome;
}

function fill(frame: Frame, recipe: SlotRecipe, site: Site): Outcome {
  if (stackUsed > STACK_BUDGET) return keep(frame, recipe, new Filling(emptyStack(), frame, recipe, site));
  frame.slots[recipe.index] = BEING_FILLED;
  frame.run.filling?.push(recipe.name);
  stackUsed += recipe.height + 1;
  let outcome: Outcome;
  try {
    outcome = recipe.evaluate(frame);
    if (outcome instanceof Pending) outcome = new Filling(outcome, frame, recipe, site);
    else if (outcome instanceof Failure) outcome.passOn();
    else if (recipe.start && !(outcome instanceof Halt)) outcome = recipe.start(outcome, frame, site);
  } catch (thrown) {
    outcome = Failure.of(thrown, site);
  }
  stackUsed -= recipe.height + 1;
  frame.run.filling?.pop();
  return keep(frame, recipe, outcome);
}

/** Settles when everything that is on the stack has returned. */
export function emptyStack(): Pending {
  const pending = new Pending();
  queueMicrotask(() => pending.settle(undefined));
  return pending;
}

/** A slot whose expression had to wait. */
class Filling extends Retry {
  private isStarted = false;

  constructor(
    blocker: Pending,
    private readonly frame: Frame,
    readonly recipe: SlotRecipe,
    private readonly site: Site,
  ) {
    super(blocker);
  }

  protected attempt(): Outcome {
    if (this.isStarted) return this.blocker.outcome;
    const { frame, recipe } = this;
    const value = recipe.evaluate(frame);
    if (value instanceof Failure) value.passOn();
    if (!recipe.start || value instanceof Halt) return value;
    this.isStarted = true;
    return current(recipe.start(value, frame, this.site));
  }
}

/**
 * The names along the way by which `start` waits for the evaluation that is running, which is now asking for it.
 * Wires that enter a cycle from both ends, after a wait, would otherwise wait for each other for ever.
 */
function findCycle(start: Pending): string[] | undefined {
  const reachedFrom = new Map<Pending, Pending | undefined>([[start, undefined]]);
  for (const pending of reachedFrom.keys()) {
    if (pending instanceof Retry && pending.isRunning) {
      const names: string[] = [];
      for (let link: Pending | undefined = pending; link; link = reachedFrom.get(link)) {
        if (link instanceof Filling) names.push(link.recipe.name);
      }
      return names.reverse();
    }
    for (const blocker of pending.blockers()) {
      if (!blocker.isSettled && !reachedFrom.has(blocker)) reachedFrom.set(blocker, pending);
    }
  }
  return undefined;
}

export function circular(names: string[], site: Site): Failure {
  const shown = names.length > 20 ? [...names.slice(0, 10), "…", ...names.slice(-10)] : names;
  return new Failure("BRIDGE_PANIC", `Circular dependency detected: ${shown.join(" → ")}`, site);
}
