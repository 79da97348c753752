/**
 * Follows what each field and each slot reads. A watched operation runs its own copy of each bridge, whose closures
 * report here. The copy that other operations run is untouched.
 */
import { Closures } from "../../../engines/closures/closures.js";
import { LazyBridge } from "../../../engines/closures/lazy-bridge.js";
import type { Wiring } from "../../../graphql/operation/wiring.js";
import type * as ast from "../../../language/ast.js";
import type { Call, Expr, Slot } from "../../../plan/plan.js";
import { Planner } from "../../../plan/planner.js";
import type { Caller } from "../../../runtime/events/events.js";
import { outwards, type Evaluate, type Frame } from "../../../runtime/run.js";
import { Failure } from "../../../runtime/scheduler/halt.js";
import type { Start } from "../../../runtime/scheduler/slots.js";
import { entryOf } from "../../../support/collections.js";

export type TrailTerm = ast.Term | ast.Control;

/** What the evaluation of one field, or of one slot, has touched. */
export class Trail {
  readonly terms = new Set<TrailTerm>();
  readonly reads = new Set<Trail>();
  /** The first failure of any of its terms. */
  failure: Failure | undefined = undefined;
  /** For the slot of a call: when its input was ready. */
  askedAt: number | undefined = undefined;
}

/** The trails of one operation. */
export class Trails {
  /** The one that is being evaluated. */
  current: Trail | undefined = undefined;
  /** Each term that was evaluated, with the failures that it gave. */
  readonly terms = new Map<TrailTerm, Set<Failure>>();
  readonly blocks = new Map<ast.Body, ast.BridgeDocument>();
  /** A list that is built whole evaluates an element again when its wait ends, with no field or slot on the stack. */
  readonly builders = new Map<Frame, Trail>();
  private readonly slots = new Map<Frame, Map<number | Call, Trail>>();

  within<Result>(trail: Trail | undefined, evaluate: () => Result): Result {
    const outer = this.current;
    this.current = trail;
    try {
      return evaluate();
    } finally {
      this.current = outer;
    }
  }

  ofSlot(frame: Frame, slot: Slot): Trail {
    return this.trailAt(frame, slot.kind === "call" ? slot.call : slot.index);
  }

  ofCaller({ frame, call }: Caller): Trail {
    return this.trailAt(frame, call);
  }

  private trailAt(frame: Frame, key: number | Call): Trail {
    const ofFrame = entryOf(this.slots, frame, () => new Map<number | Call, Trail>());
    return entryOf(ofFrame, key, () => new Trail());
  }
}

/** A property, and not a key of a map, since it has to survive the copies that `plan/output/select.ts` makes. */
const WRITTEN = Symbol("written");

type Marked = Expr & { [WRITTEN]?: { terms: TrailTerm[]; block: ast.Body } };

const bridges = new WeakMap<Wiring, Map<string, LazyBridge>>();

/** Only for sessions whose watcher has `trails`. */
export function reportingBridge(wiring: Wiring, operation: string): LazyBridge {
  const create = (): LazyBridge => {
    const { library } = wiring.catalogue;
    const planner = new Planner(library, (tool) => wiring.toolbox.has(tool));
    // A group in brackets and the term inside it are one expression.
    planner.markTerm = (term, planned: Marked, block): Marked => ({
      ...planned,
      [WRITTEN]: { terms: [...(planned[WRITTEN]?.terms ?? []), term], block },
    });
    const plan = planner.plan(library.bridges.get(operation)!);
    return new LazyBridge(plan, wiring.partialSuccess, new ReportingClosures(false));
  };
  const ofWiring = entryOf(bridges, wiring, () => new Map<string, LazyBridge>());
  return entryOf(ofWiring, operation, create);
}

function trailsOf(frame: Frame): Trails {
  return (frame.run.session.watcher as unknown as { trails: Trails }).trails;
}

class ReportingClosures extends Closures {
  protected override create(expr: Expr): Evaluate {
    const evaluate = notingBuilder(expr, notingRead(expr, super.create(expr)));
    const written = ((expr.kind === "open" ? expr.form : expr) as Marked)[WRITTEN];
    if (!written) return evaluate;
    return (frame, demand) => {
      const trails = trailsOf(frame);
      const trail = trails.current ?? trails.builders.get(frame);
      trails.blocks.set(written.block, frame.run.environment.document!);
      for (const term of written.terms) trail?.terms.add(term);
      const outcome = trails.within(trail, () => evaluate(frame, demand));
      for (const term of written.terms) {
        const failures = entryOf(trails.terms, term, () => new Set<Failure>());
        if (outcome instanceof Failure) failures.add(outcome);
      }
      if (trail && outcome instanceof Failure) trail.failure ??= outcome;
      return outcome;
    };
  }

  protected override fillerOf(slot: Slot): Evaluate {
    const fill = super.fillerOf(slot);
    return (frame) => {
      const trails = trailsOf(frame);
      return trails.within(trails.ofSlot(frame, slot), () => fill(frame));
    };
  }

  protected override startOf(slot: Slot): Start | undefined {
    const start = super.startOf(slot);
    if (!start || slot.kind !== "call") return start;
    return (input, frame, site) => {
      const trails = trailsOf(frame);
      const trail = trails.ofSlot(frame, slot);
      trail.askedAt = performance.now();
      return trails.within(trail, () => start(input, frame, site));
    };
  }
}

/** An element's data comes from the slot that holds its list. A path reads that data without a closure of its own. */
function notingRead(expr: Expr, evaluate: Evaluate): Evaluate {
  const source = expr.kind === "path" && expr.base.kind === "item" ? expr.base : expr;
  if (source.kind !== "read" && source.kind !== "item") return evaluate;
  const [hops, slot] = source.kind === "read" ? [source.hops, source.slot] : [source.hops + 1, source.rows];
  return (frame, demand) => {
    const trails = trailsOf(frame);
    trails.current?.reads.add(trails.ofSlot(outwards(frame, hops), slot));
    return evaluate(frame, demand);
  };
}

function notingBuilder(expr: Expr, evaluate: Evaluate): Evaluate {
  if (expr.kind !== "object" || expr.role !== "element") return evaluate;
  return (frame, demand) => {
    const { builders, current } = trailsOf(frame);
    if (current && !builders.has(frame)) builders.set(frame, current);
    return evaluate(frame, demand);
  };
}
