/** A run of a plan, imagined: every branch is taken, and one frame stands for all the elements of a list. */
import type { CallSlot, Expr, FrameLayout, FrameSlot, Read, Slot } from "../plan.js";
import { evaluatesElsewhere, expressionsOf, partsOf } from "../traverse.js";
import { entryOf } from "../../support/collections.js";

/** Defines that use one another can make a short text need any number of frames. Past this many, we stop counting. */
const MAX_FRAMES = 10_000;

/** One slot of one frame. If the slot holds a frame or a list's rows, it stands for that inner frame too. */
export class SlotInRun<Held extends Slot | undefined = Slot | undefined> {
  /** The nearest mapping around it. A real run fills the slot once for each element of that. */
  readonly mapping: SlotInRun | undefined;
  /** A frame of a define or tool block inside another of the same. A run fails rather than enter it. */
  readonly isReentry: boolean;
  private slots: Map<Slot, SlotInRun> | undefined = undefined;

  /** The root frame has neither a slot nor a holder. */
  constructor(
    readonly slot: Held,
    readonly holder: SlotInRun | undefined,
    readonly run: { frames: number; mayCycle: boolean },
  ) {
    this.mapping = holder?.slot?.kind === "rows" ? holder : holder?.mapping;
    this.isReentry = run.mayCycle && slot?.kind === "frame" && isInside(holder, slot.layout);
    if (slot?.kind === "frame") run.frames++;
  }

  get isCountless(): boolean {
    return this.run.frames > MAX_FRAMES;
  }

  slotOf({ slot, hops }: Read): SlotInRun {
    const frame = this.outwards(hops);
    return entryOf((frame.slots ??= new Map<Slot, SlotInRun>()), slot, () => new SlotInRun(slot, frame, this.run));
  }

  outwards(hops: number): SlotInRun {
    const skipped = this.slot?.kind === "frame" ? (this.slot.parentHops ?? 0) : 0;
    return hops === 0 ? this : this.holder!.outwards(hops - 1 + skipped);
  }
}

function isInside(frame: SlotInRun | undefined, layout: FrameLayout): boolean {
  for (let link = frame; link; link = link.holder)
    if (link.slot?.kind === "frame" && link.slot.layout === layout) return true;
  return false;
}

export type CallInRun = SlotInRun<CallSlot>;

/** An expression with the frame that it is evaluated in. */
export interface Placed {
  expr: Expr;
  frame: SlotInRun;
}

/** The calls that evaluating the expressions in full may make. */
export function callsOf(roots: readonly Placed[]): CallInRun[] {
  const filled = new Set<SlotInRun>();
  const work = [...roots];
  for (let next = work.pop(); next && !next.frame.isCountless; next = work.pop()) {
    for (const step of stepsAfter(next, filled)) work.push(step);
  }
  return [...filled].filter((inRun): inRun is CallInRun => inRun.slot?.kind === "call");
}

function stepsAfter({ expr, frame }: Placed, filled: Set<SlotInRun>): Placed[] {
  if (frame.isReentry) return [];
  if (!evaluatesElsewhere(expr)) return partsOf(expr).map((part) => ({ expr: part, frame }));
  switch (expr.kind) {
    case "read": {
      const inRun = frame.slotOf(expr);
      if (filled.has(inRun)) return [];
      filled.add(inRun);
      return expressionsOf(expr.slot).map((part) => ({ expr: part, frame: inRun.holder! }));
    }
    case "argument":
      return [{ expr: (frame.slot as FrameSlot).arguments![expr.index]!, frame: frame.holder! }];
    case "outer":
      return [{ expr: expr.value, frame: frame.outwards(expr.hops) }];
    case "within":
      return [{ expr: expr.value, frame: frame.slotOf(expr.frame as Read) }];
    case "define":
      return [{ expr: expr.output, frame: frame.slotOf(expr.frame) }];
    case "mapping":
      return [
        { expr: expr.rows, frame },
        { expr: expr.element, frame: frame.slotOf(expr.rows) },
      ];
  }
}
