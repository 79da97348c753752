import type * as plan from "../../plan/plan.js";
import { selectNothing } from "../../plan/select.js";
import { Halt, isAbsorbable, Signal, type Failure } from "../../runtime/halt.js";
import { loopOver, mapRows, Rows, type Builder } from "../../runtime/lists.js";
import { afterForces, firstAnswer } from "../../runtime/operators.js";
import { Pending } from "../../runtime/pending.js";
import type { Frame } from "../../runtime/run.js";
import { entryOf } from "../../support/collections.js";
import { chainOf } from "../chains.js";
import { Closures } from "../closures.js";
import { fixedViewOf, pullOf } from "./fixed-view.js";
import { isObject, LayeredView } from "./layered-view.js";
import { isIndex, isSeparate, outline, type OutputNode } from "./outline.js";
import { ANY_FAILURE, settled, whilePrefetching } from "./settle.js";
import { LazyList, WHOLE, type Demand, type Pull } from "./view.js";

/**
 * Turns the expressions of one plan into closures that leave objects and lists open. Laziness goes as far as
 * `requestedFields` does: into mappings and whole defines. All else is left to the ordinary closures.
 */
export class Pulls {
  private readonly closures = new Closures(false);
  private readonly pulls = new Map<plan.Expr, Pull>();

  of(expr: plan.Expr): Pull {
    if (!mayBeLazy(expr)) return this.closures.of(expr);
    return entryOf(this.pulls, expr, () => {
      // Made on first use: defines may refer to each other, and most values are only ever wanted one way.
      let lazy: Pull | undefined;
      let eager: Pull | undefined;
      return (frame, demand) =>
        (demand === WHOLE ? (eager ??= this.closures.of(expr)) : (lazy ??= this.create(expr)))(frame, demand);
    });
  }

  private create(expr: plan.Expr): Pull {
    switch (expr.kind) {
      case "object":
        return this.object(expr);
      case "mapping":
        return this.mapping(expr);
      case "define": {
        const [enter, output] = [this.closures.of(expr.frame), this.of(expr.output.slot.value)];
        return (frame, demand) => {
          const inner = enter(frame);
          return inner instanceof Halt ? inner : output(inner as Frame, demand);
        };
      }
      case "ternary": {
        const condition = this.closures.of(expr.condition);
        const [whenTrue, whenFalse] = [this.of(expr.whenTrue), this.of(expr.whenFalse)];
        return (frame, demand) => {
          const outcome = condition(frame);
          return outcome instanceof Halt ? outcome : (outcome ? whenTrue : whenFalse)(frame, demand);
        };
      }
      case "chain":
        return chainOf<Demand>(
          expr,
          (term) => (expr.catch ? this.sound(term) : this.of(term)),
          expr.catch && this.of(expr.catch),
        );
      case "alternatives": {
        const wires = expr.values.map((value) => this.sound(value));
        return (frame, demand) =>
          firstAnswer(
            frame,
            wires.map((wire) => () => wire(frame, demand)),
            expr.ranking,
          );
      }
      case "forced": {
        const [force, pull] = [this.closures.forces(expr), this.of(expr.value)];
        return (frame, demand) => {
          const [critical, value] = [force(frame), pull(frame, demand)];
          const outcome = afterForces(critical, value);
          return outcome instanceof Pending ? whilePrefetching(outcome, value, demand) : outcome;
        };
      }
      default:
        return this.of((expr as plan.Branch).value);
    }
  }

  /** A `catch`, or the next wire to the same path, must see a failure in any field that will be read. */
  private sound(expr: plan.Expr): Pull {
    const pull = this.of(expr);
    return (frame, demand) => settled(pull(frame, demand), demand, ANY_FAILURE);
  }

  private object(object: plan.ObjectExpr): Pull {
    const root = outline(object, (value) => this.of(value));
    if (object.entries.some(({ path }) => path.some(isIndex)) && !isSeparate(root)) return this.closures.of(object);
    if (root.writes.length === 0) return root.isList ? pullOf(root) : fixedViewOf(root);
    return layeredRoot(root);
  }

  private mapping({ rows, element }: plan.Mapping): Pull {
    const [readRows, elementAt] = [this.closures.of(rows), this.object(element)];
    const filter = element.entries.some((entry) => entry.maySignal) ? this.filterOf(element) : undefined;
    return (frame, demand) => {
      const held = readRows(frame);
      if (!(held instanceof Rows)) return held;
      if (!filter) {
        const items = new Array<unknown>(held.list.length);
        for (let position = 0; position < items.length; position++)
          items[position] = elementAt(held.frameAt(position), demand);
        return new LazyList(items);
      }
      const kept = mapRows(held, filter) as Verdict[] | Halt;
      if (kept instanceof Halt) return kept;
      return new LazyList(kept.map((verdict) => verdict.failure ?? elementAt(held.frameAt(verdict.position), demand)));
    };
  }

  /** Evaluates only the wires that decide whether an element is kept. */
  private filterOf(element: plan.ObjectExpr): Builder {
    const decide = this.closures.of(selectNothing(element));
    const judge = (frame: Frame): Verdict | Halt => {
      const outcome = decide(frame);
      if (isAbsorbable(outcome)) return { position: frame.position, failure: outcome };
      return outcome instanceof Halt ? outcome : { position: frame.position, failure: undefined };
    };
    return { maySignal: true, loop: loopOver(judge) };
  }
}

/** An element that is kept. If its filter failed it is an error, and is not let through. */
interface Verdict {
  position: number;
  failure: Failure | undefined;
}

/** A root wire whose value is not an object is the whole result, so it can't wait to be asked for. */
function layeredRoot(root: OutputNode): Pull {
  const wire = root.writes.find((write) => !write.isSpread);
  const isAlone = root.soleWire !== undefined;
  return (frame, demand) => {
    const view = new LayeredView(root, frame, demand, undefined);
    if (!wire) return view;
    const value = view.leftBy(wire);
    if (value instanceof Signal) return view;
    if (isAlone) return value;
    if (value instanceof Pending) return whilePrefetching(value, view, demand);
    return isObject(value) ? view : value;
  };
}

function mayBeLazy(expr: plan.Expr): boolean {
  switch (expr.kind) {
    case "object":
    case "mapping":
    case "define":
      return true;
    case "ternary":
      return mayBeLazy(expr.whenTrue) || mayBeLazy(expr.whenFalse);
    case "chain":
      return [expr.first, ...expr.fallbacks.map(({ value }) => value), ...(expr.catch ? [expr.catch] : [])].some(
        mayBeLazy,
      );
    case "alternatives":
      return expr.values.some(mayBeLazy);
    case "forced":
    case "branch":
      return mayBeLazy(expr.value);
    default:
      return false;
  }
}
