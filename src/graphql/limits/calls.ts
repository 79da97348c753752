/** A run of a plan, imagined: every branch is taken, and one frame stands for all the elements of a list. */
import type { CallSlot, Expr, FrameLayout, FrameSlot, Read, Slot } from "../../plan/plan.js";
import { expressionsOf, partsOf } from "../../plan/traverse.js";
import { entryOf } from "../../support/collections.js";

/** Defines that use one another can make a short text need any number of frames. Past this many, we stop counting. */
const MAX_FRAMES = 10_000;

/** One slot of one frame. If the slot holds a frame or a list's rows, it stands for that inner frame too. */
export class Cell<Held extends Slot | undefined = Slot | undefined> {
  /** The nearest mapping that it is in, and so is filled once for each element of. */
  readonly mapping: Cell | undefined;
  /** A frame of a define or tool block inside another of the same. A run fails rather than enter it. */
  readonly isReentry: boolean;
  private cells: Map<Slot, Cell> | undefined = undefined;

  /** The root frame has neither a slot nor a holder. */
  constructor(
    readonly slot: Held,
    readonly holder: Cell | undefined,
    readonly run: { frames: number; mayCycle: boolean },
  ) {
    this.mapping = holder?.slot?.kind === "rows" ? holder : holder?.mapping;
    this.isReentry = run.mayCycle && slot?.kind === "frame" && isInside(holder, slot.layout);
    if (slot?.kind === "frame") run.frames++;
  }

  get isCountless(): boolean {
    return this.run.frames > MAX_FRAMES;
  }

  cellOf({ slot, hops }: Read): Cell {
    const frame = this.outwards(hops);
    return entryOf((frame.cells ??= new Map<Slot, Cell>()), slot, () => new Cell(slot, frame, this.run));
  }

  outwards(hops: number): Cell {
    const skipped = this.slot?.kind === "frame" ? (this.slot.parentHops ?? 0) : 0;
    return hops === 0 ? this : this.holder!.outwards(hops - 1 + skipped);
  }
}

function isInside(frame: Cell | undefined, layout: FrameLayout): boolean {
  for (let link = frame; link; link = link.holder)
    if (link.slot?.kind === "frame" && link.slot.layout === layout) return true;
  return false;
}

export type CallCell = Cell<CallSlot>;

/** An expression with the frame that it is evaluated in. */
export interface Placed {
  expr: Expr;
  frame: Cell;
}

/** The calls that evaluating the expressions in full may make. */
export function callsOf(roots: readonly Placed[]): CallCell[] {
  const filled = new Set<Cell>();
  const work = [...roots];
  for (let next = work.pop(); next && !next.frame.isCountless; next = work.pop()) {
    for (const step of stepsAfter(next, filled)) work.push(step);
  }
  return [...filled].filter((cell): cell is CallCell => cell.slot?.kind === "call");
}

function stepsAfter({ expr, frame }: Placed, filled: Set<Cell>): Placed[] {
  if (frame.isReentry) return [];
  switch (expr.kind) {
    case "read": {
      const cell = frame.cellOf(expr);
      if (filled.has(cell)) return [];
      filled.add(cell);
      return expressionsOf(expr.slot).map((part) => ({ expr: part, frame: cell.holder! }));
    }
    case "argument":
      return [{ expr: (frame.slot as FrameSlot).arguments![expr.index]!, frame: frame.holder! }];
    case "outer":
      return [{ expr: expr.value, frame: frame.outwards(expr.hops) }];
    case "within":
      return [{ expr: expr.value, frame: frame.cellOf(expr.frame as Read) }];
    case "define":
      return [{ expr: expr.output, frame: frame.cellOf(expr.frame as Read) }];
    case "mapping":
      return [
        { expr: expr.rows, frame },
        { expr: expr.element, frame: frame.cellOf(expr.rows) },
      ];
    default:
      return partsOf(expr).map((part) => ({ expr: part, frame }));
  }
}
