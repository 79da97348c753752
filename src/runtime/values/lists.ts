import type { Site } from "../../plan/plan.js";
import { youngArray } from "../../support/young.js";
import { noteNoList } from "../events/explanations.js";
import { areValues, Failure, Halt, Signal, type Outcome, type Value } from "../scheduler/halt.js";
import { failureAmong, haltOf } from "./operators.js";
import { Join, Pending } from "../scheduler/pending.js";
import { Frame, type Evaluate } from "../run.js";
import { unlessCircular, type Start } from "../scheduler/slots.js";

/** One way to build the elements of a mapping. There may be several, such as the whole element and its `filter`. */
export interface ElementBuilder {
  maySignal: boolean;
  /** Builds the elements from `from` up to `to` into `results`. Stops at the first halt, and gives where it stopped. */
  loop: (rows: Rows, results: Outcome[], from: number, to: number) => number;
}

export function loopOver(element: Evaluate): ElementBuilder["loop"] {
  return (rows, results, from, to) => {
    for (let position = from; position < to; position++) {
      if ((results[position] = element(rows.visit(position))) instanceof Halt) return position;
    }
    return to;
  };
}

/** Fills a slot with the `Rows` of a mapping's source, or with `null` if that is nullish. */
export function makingRows(slotCount: number, depth: number): Start {
  return (source, frame, site) => {
    if (source === null || source === undefined) return null;
    if (!Array.isArray(source)) noteNoList(source, frame.run, site);
    const list = Array.isArray(source) ? (source as Value[]) : [];
    const { maxDepth } = frame.run.session;
    if (list.length === 0 || depth < maxDepth) return new Rows(list, frame, slotCount, site);
    const message = `Maximum execution depth exceeded (${maxDepth + 1}): too many mappings inside one another`;
    return new Failure("BRIDGE_PANIC", message, site);
  };
}

/** The value of a list literal. */
export function listOf(items: Outcome[]): Outcome {
  return areValues(items) ? items : haltOf(items);
}

/** The value of a mapping, given what its slot holds. */
export function mapRows(rows: Outcome, builder: ElementBuilder): Outcome {
  return rows instanceof Rows ? rows.build(builder) : rows;
}

/** The elements of one evaluation of a mapping. All builders share their frames, and so their calls. */
export class Rows {
  private readonly frames: Frame[] | undefined;
  private cursor: Frame | undefined = undefined;
  private builder: ElementBuilder | undefined = undefined;
  private results: Outcome[] | undefined = undefined;
  private outcome: Outcome = undefined;

  constructor(
    readonly list: Value[],
    private readonly outer: Frame,
    private readonly slotCount: number,
    private readonly site: Site,
  ) {
    this.frames = slotCount > 0 ? youngArray<Frame>(list.length) : undefined;
  }

  frameAt(position: number): Frame {
    const { frames, outer } = this;
    if (!frames) return new Frame(outer.run, 0, outer, this.list[position], position, undefined);
    return (frames[position] ??= new Frame(outer.run, this.slotCount, outer, this.list[position], position, undefined));
  }

  /**
   * `frameAt` for a loop. Nothing keeps the frame of an element that has no slots, unless the element halts, and that
   * ends the loop. So one frame is reused for all such elements.
   */
  visit(position: number): Frame {
    const { cursor } = this;
    if (!cursor) return this.frameAt(position);
    cursor.item = this.list[position];
    cursor.position = position;
    return cursor;
  }

  build(builder: ElementBuilder): Outcome {
    if (this.builder !== builder) {
      const results = new Array<Outcome>(this.list.length);
      this.cursor = this.frames ? undefined : this.frameAt(0);
      const built = builder.loop(this, results, 0, results.length);
      this.cursor = undefined;
      this.outcome = built === results.length ? results : this.buildRest(builder, results, built);
      this.results = results;
      this.builder = builder;
    } else if (this.outcome instanceof Pending) {
      if (!this.outcome.isSettled) return unlessCircular(this.outcome, this.outer.run, "[]", this.site);
      this.outcome = judge(this.results!, builder.maySignal);
    }
    return this.outcome;
  }

  private buildRest({ loop, maySignal }: ElementBuilder, results: Outcome[], firstHalt: number): Outcome {
    const evaluate = (position: number): Outcome => {
      loop(this, results, position, position + 1);
      return results[position];
    };
    let count = firstHalt + 1;
    for (; count < results.length && !isBreak(results[count - 1]); count++) evaluate(count);
    results.length = count;
    const outcome = judge(results, maySignal);
    if (outcome !== undefined) return outcome;

    // A failure counts only if no earlier element may still `break`, so those that may are judged in order.
    let judged = 0;
    return new Join(results, evaluate, (result) => {
      if (!maySignal) return result instanceof Failure;
      for (; judged < results.length && !(results[judged] instanceof Pending); judged++) {
        if (results[judged] instanceof Failure || isBreak(results[judged])) return true;
      }
      return false;
    });
  }
}

function isBreak(result: Outcome): boolean {
  return result instanceof Signal && result.kind === "break";
}

/** The list that the elements' results make, or what stops it. `undefined` if that isn't known yet. */
function judge(results: Outcome[], maySignal: boolean): Outcome {
  if (!maySignal) return areValues(results) ? results : failureAmong(results);
  const kept: Value[] = [];
  const failures: Failure[] = [];
  let outerSignal: Signal | undefined;
  for (const result of results) {
    if (result instanceof Pending) return failureAmong(failures);
    if (result instanceof Failure) failures.push(result);
    else if (!(result instanceof Halt)) kept.push(result);
    else if (result instanceof Signal && result.level > 1) outerSignal = new Signal(result.kind, result.level - 1);
    if (isBreak(result)) break;
  }
  return failureAmong(failures) ?? outerSignal ?? kept;
}
