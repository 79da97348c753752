import { awaitedBy } from "../../plan/analysis/awaited.js";
import { mayBeOpen } from "../../plan/output/results.js";
import { isFixed, treeOf, type OutputNode } from "../../plan/output/tree.js";
import type * as plan from "../../plan/plan.js";
import { partsOf } from "../../plan/traverse.js";
import { calling } from "../../runtime/calls/calls.js";
import { detach } from "../../runtime/scheduler/detached.js";
import { argument, entering, within } from "../../runtime/scheduler/frames.js";
import {
  asValue,
  Failure,
  Halt,
  isAbsorbable,
  Signal,
  type Outcome,
  type Value,
} from "../../runtime/scheduler/halt.js";
import { listOf, makingRows, loopOver, mapRows, Rows } from "../../runtime/values/lists.js";
import { longChain, MOST_PARTS_RETRIED, sideBySide } from "../../runtime/scheduler/many-parts.js";
import { copyJson, firstAnswer, operation } from "../../runtime/values/operators.js";
import { finishObject } from "../../runtime/values/objects.js";
import { Pending } from "../../runtime/scheduler/pending.js";
import { openItems, openList, openObject } from "../../runtime/output/open.js";
import { covering } from "../../runtime/output/partial-data.js";
import { afterForces } from "../../runtime/output/settle.js";
import { WHOLE } from "../../runtime/output/view.js";
import { followParent } from "../../runtime/values/parent.js";
import { lookUp } from "../../runtime/values/paths.js";
import { raise } from "../../runtime/values/raise.js";
import { branchMarker, outwards, type Evaluate, type Frame, type Run } from "../../runtime/run.js";
import { read, type SlotRecipe, type Start } from "../../runtime/scheduler/slots.js";
import { interpolate } from "../../runtime/values/templates.js";
import { internalized } from "../../support/keys.js";
import { entryOf } from "../../support/collections.js";
import { pathOf } from "./paths.js";

/** Where a closure came from, so that generated code can take its place. */
interface Wire {
  expr: plan.Expr;
  closures: Closures;
}

const wiresOfViews = new WeakMap<object, Wire>();

/** The wire behind a member of a view's `fields`, if it has just one. */
export function wireOf(member: unknown): Wire | undefined {
  return typeof member === "function" ? wiresOfViews.get(member) : undefined;
}

/** Gives generated code for the input of a call, if it can. Closures serve where no code may be generated. */
export type InputGenerator = (input: plan.Expr, closures: Closures) => Evaluate | undefined;

/** A generated function takes as long to make as a thousand inputs, and a bridge may have any number of calls. */
const MOST_GENERATED_INPUTS = 200;

/** Turns the expressions of one plan into closures. All that the text decides is decided here, once. */
export class Closures {
  private readonly recipes = new Map<plan.Slot, SlotRecipe>();
  private readonly closures = new Map<plan.Expr, Evaluate>();
  private generator: InputGenerator | undefined = undefined;
  private generatedInputs = 0;

  constructor(private readonly recordsBranches: boolean) {}

  /** From now on, generated code builds the input of each call. */
  generateInputs(generator: InputGenerator): void {
    if (this.generator) return;
    this.generator = generator;
    for (const [slot, recipe] of this.recipes) if (slot.kind === "call") recipe.evaluate = this.preparing(slot);
  }

  of(expr: plan.Expr): Evaluate {
    return entryOf(this.closures, expr, () => this.create(expr));
  }

  private all(exprs: readonly plan.Expr[]): Evaluate[] {
    return exprs.map((expr) => this.of(expr));
  }

  protected create(expr: plan.Expr): Evaluate {
    switch (expr.kind) {
      case "literal": {
        const value = asValue(expr.value);
        return typeof value === "object" && value !== null ? () => copyJson(value) : () => value;
      }
      case "input":
        return (frame) => frame.run.input;
      case "context":
        return (frame) => frame.run.context;
      case "item": {
        const { hops } = expr;
        return hops === 0 ? (frame) => frame.item : (frame) => outwards(frame, hops).item;
      }
      case "index":
        return (frame) => outwards(frame, expr.hops).position;
      case "lookup": {
        const [{ base, path }, key] = [expr, this.of(expr.key)];
        if (base.kind === "literal") return (frame) => lookUp(asValue(base.value), key(frame), path, frame, true);
        const holder = this.of(base);
        return (frame) => lookUp(holder(frame), key(frame), path, frame);
      }
      case "list": {
        const items = this.all(expr.items);
        if (mayBeOpen(expr)) return (frame, demand) => openItems(frame, items, demand);
        return (frame) => listOf(sideBySide(frame, items));
      }
      case "raise": {
        const data = this.of(expr.data);
        return (frame) => raise(data(frame), expr.site);
      }
      case "argument":
        return (frame) => argument(frame, expr.index);
      case "parent":
        return (frame) => followParent(frame, expr.path);
      case "path":
        return pathOf(expr.base, this.of(expr.base), expr.path);
      case "read": {
        const { hops, site } = expr;
        const recipe = this.recipeOf(expr.slot);
        return hops === 0 ? (frame) => read(frame, recipe, site) : (frame) => read(outwards(frame, hops), recipe, site);
      }
      case "outer": {
        const value = this.of(expr.value);
        return (frame) => value(outwards(frame, expr.hops));
      }
      case "within":
      case "define": {
        const [inner, value] = [this.of(expr.frame), this.of(expr.kind === "define" ? expr.output : expr.value)];
        return (frame) => within(inner(frame), value);
      }
      case "operation": {
        const [left, right, operate] = [this.of(expr.left), this.of(expr.right), operation(expr.operator, expr.site)];
        return (frame) => operate(left(frame), right(frame));
      }
      case "truth": {
        const [value, { negated }] = [this.of(expr.value), expr];
        return (frame) => {
          const outcome = value(frame);
          return outcome instanceof Halt ? outcome : !outcome === negated;
        };
      }
      case "ternary": {
        const condition = this.of(expr.condition);
        const [whenTrue, whenFalse] = [this.of(expr.whenTrue), this.of(expr.whenFalse)];
        return (frame, demand) => {
          const outcome = condition(frame);
          return outcome instanceof Halt ? outcome : (outcome ? whenTrue : whenFalse)(frame, demand);
        };
      }
      case "signal": {
        const signal = new Signal(expr.signal, expr.level);
        return () => signal;
      }
      case "fail": {
        const after = expr.after && this.of(expr.after);
        return (frame) => {
          const outcome = after?.(frame);
          return outcome instanceof Halt ? outcome : new Failure(expr.code, expr.message, expr.site);
        };
      }
      case "template": {
        const [placeholders, { format }] = [this.all(expr.placeholders), expr];
        return (frame) => interpolate(frame, sideBySide(frame, placeholders), format);
      }
      case "chain":
        return chainOf(expr, (term) => this.of(term));
      case "alternatives": {
        const wires = this.all(expr.values);
        return (frame, demand) => firstAnswer(frame, wires, expr.ranking, demand);
      }
      case "mapping":
        return this.mapping(expr);
      case "object":
        return this.object(expr);
      case "forced": {
        const [force, value] = [this.forces(expr), this.of(expr.value)];
        return (frame, demand) => afterForces(force(frame), value(frame, demand), demand);
      }
      case "branch":
        return this.branch(expr);
      case "open":
        return this.open(expr);
      case "covered":
        return covering(this.of(expr.value), expr.selection);
    }
  }

  /** Made on first use: defines may refer to each other, and most values are only ever wanted one way. */
  private open({ form, whole }: plan.Open): Evaluate {
    let asView: Evaluate | undefined;
    let asData: Evaluate | undefined;
    return (frame, demand) =>
      whole && demand === WHOLE ? (asData ??= this.of(whole))(frame) : (asView ??= this.viewOf(form))(frame, demand);
  }

  private viewOf(form: plan.OpenForm): Evaluate {
    switch (form.kind) {
      case "object":
        for (const expr of partsOf(form)) wiresOfViews.set(this.of(expr), { expr, closures: this });
        return openObject(form, this.all(partsOf(form)));
      case "mapping":
        return openList(this.rowsOf(form), this.viewOf(form.element), form.filter && this.of(form.filter));
      case "define": {
        const [inner, output] = [this.of(form.frame), this.of(form.output.slot.value)];
        return (frame, demand) => within(inner(frame), output, demand);
      }
    }
  }

  /** Starts all the forces, and gives the outcomes of the critical ones. */
  private forces({ forces }: plan.Forced): (frame: Frame) => Outcome[] {
    const values = forces.map(({ value, critical }): Evaluate => {
      const force = this.of(value);
      return critical ? force : (frame) => detach(frame, force);
    });
    return (frame) => sideBySide(frame, values);
  }

  /** An object always starts all its wires, so it sets their bits of `executionTraceId` in one step. */
  private object(object: plan.ObjectExpr): Evaluate {
    const started: number[] = [];
    const wires = object.entries.map(({ value }) => {
      const first = value.kind === "chain" ? value.first : value;
      if (first.kind === "branch") started.push(first.started);
      return this.of(value.kind === "branch" && value.failed === undefined ? value.value : value);
    });
    const markStarted = this.recordsBranches && started.length > 0 ? branchMarker(started) : undefined;
    return objectOf(object, wires, this.all(awaitedBy(object)), markStarted);
  }

  private mapping(mapping: plan.Mapping): Evaluate {
    const { element } = mapping;
    const readRows = this.rowsOf(mapping);
    const builder = { maySignal: element.entries.some((entry) => entry.maySignal), loop: loopOver(this.of(element)) };
    return (frame) => mapRows(readRows(frame), builder);
  }

  private rowsOf({ rows, emptyBranch }: plan.Mapping): Evaluate {
    const readRows = this.of(rows);
    if (!this.recordsBranches || emptyBranch === undefined) return readRows;
    const markEmpty = branchMarker([emptyBranch]);
    return (frame) => {
      const held = readRows(frame);
      if (held === null || (held instanceof Rows && held.list.length === 0)) markEmpty(frame.run);
      return held;
    };
  }

  private branch({ value, started, failed }: plan.Branch): Evaluate {
    const evaluate = this.of(value);
    if (!this.recordsBranches) return evaluate;
    const markStarted = branchMarker([started]);
    const markFailed = failed === undefined ? undefined : branchMarker([failed]);
    return (frame, demand) => {
      markStarted(frame.run);
      const outcome = evaluate(frame, demand);
      if (markFailed && isAbsorbable(outcome)) markFailed(frame.run);
      return outcome;
    };
  }

  /** The closures of a slot are made when it is first filled: slots may read each other, in chains of any length. */
  recipeOf(slot: plan.Slot): SlotRecipe {
    const { index, name, height } = slot;
    return entryOf(this.recipes, slot, () => ({
      index,
      name,
      height,
      evaluate: this.preparing(slot),
      start: undefined,
    }));
  }

  private preparing(slot: plan.Slot): Evaluate {
    return (frame) => {
      const recipe = this.recipeOf(slot);
      recipe.start ??= this.startOf(slot);
      recipe.evaluate = this.fillerOf(slot);
      return recipe.evaluate(frame);
    };
  }

  protected fillerOf(slot: plan.Slot): Evaluate {
    const { generator } = this;
    const isGenerated = generator && slot.kind === "call" && ++this.generatedInputs <= MOST_GENERATED_INPUTS;
    return (isGenerated ? generator(slot.value, this) : undefined) ?? this.of(slot.value);
  }

  protected startOf(slot: plan.Slot): Start | undefined {
    switch (slot.kind) {
      case "call":
        return calling(slot.call, slot.onError && this.of(slot.onError));
      case "frame":
        return entering(slot.layout, slot.parentHops, slot.arguments && this.all(slot.arguments));
      case "rows":
        return makingRows(slot.layout.slotCount, slot.depth);
      case "value":
        return undefined;
    }
  }
}

/** A halt is an object, so neither operator takes it for a missing value, and it ends the chain. */
function chainOf(chain: plan.Chain, termOf: (term: plan.Expr) => Evaluate): Evaluate {
  const recover = chain.catch && termOf(chain.catch);
  const first = termOf(chain.first);
  const fallbacks = chain.fallbacks.map(({ operator, value }) => ({ onFalsy: operator === "||", term: termOf(value) }));
  if (fallbacks.length > MOST_PARTS_RETRIED) {
    const terms = [first, ...fallbacks.map(({ term }) => term)];
    const operators = fallbacks.map(({ onFalsy }) => onFalsy);
    return (frame, demand) => {
      const outcome = longChain(terms, operators, frame, demand);
      return recover && isAbsorbable(outcome) ? recover(frame, demand) : outcome;
    };
  }
  return (frame, demand) => {
    let outcome = first(frame, demand);
    for (const { onFalsy, term } of fallbacks) {
      if (outcome) break;
      if (onFalsy || outcome === null || outcome === undefined) outcome = term(frame, demand);
    }
    return recover && isAbsorbable(outcome) ? recover(frame, demand) : outcome;
  };
}

type Build = (values: Value[]) => Value;

/** `wires` are the closures of the object's entries. `awaited` read the slots that `awaitedBy` found for it. */
function objectOf(
  object: plan.ObjectExpr,
  wires: Evaluate[],
  awaited: Evaluate[],
  markStarted?: (run: Run) => void,
): Evaluate {
  const root = treeOf(object);
  const build = isFixed(root) && builderOf(root);
  return (frame) => {
    markStarted?.(frame.run);
    const wait = frame.run.filling ? undefined : lastWait(awaited, frame);
    if (wait) return wait;
    const outcomes = new Array<Outcome>(wires.length);
    let isHalted = false;
    for (let position = 0; position < wires.length; position++) {
      if ((outcomes[position] = wires[position]!(frame)) instanceof Halt) isHalted = true;
    }
    return build && !isHalted ? build(outcomes as Value[]) : finishObject(frame, object, outcomes, wires);
  };
}

/**
 * Starts all the slots, and gives the last that is pending: it is the likeliest to need the others, and so to end last.
 */
function lastWait(awaited: Evaluate[], frame: Frame): Pending | undefined {
  let wait: Pending | undefined;
  for (const read of awaited) {
    const outcome = read(frame);
    if (outcome instanceof Pending) wait = outcome;
  }
  return wait;
}

function builderOf({ children }: OutputNode): Build {
  const keys = [...children.keys()].map(internalized);
  const members = [...children.values()].map((child) => child.soleWire?.position ?? builderOf(child));
  return (values) => {
    const object: Record<string, Value> = {};
    for (let position = 0; position < keys.length; position++) {
      const member = members[position]!;
      object[keys[position]!] = typeof member === "number" ? values[member] : member(values);
    }
    return object;
  };
}
