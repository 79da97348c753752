import type { Entry, Expr, Plan, Read } from "../../plan/plan.js";
import { partsOf } from "../../plan/traverse.js";
import { entryOf } from "../../support/collections.js";
import { callsOf, Cell, type CallCell, type Placed } from "./calls.js";

/** A wire further down, with the keys that are left of its path. */
interface Wire extends Placed {
  path: Entry["path"];
}

/** One path of a bridge's output, and the calls that reading it needs. It is lazy wherever the interpreter's views are. */
export class Outlet {
  /** What it takes to have the value at all, before any field of it is read. */
  readonly calls: readonly CallCell[];
  /** The mappings that give the value its elements. */
  readonly mappings = new Set<Cell>();
  private readonly beneath = new Map<string, Wire[]>();
  private readonly children = new Map<string, Outlet>();
  private everyCall: readonly CallCell[] | undefined = undefined;

  private constructor(
    private readonly wires: readonly Wire[],
    readonly root: Cell,
  ) {
    const evaluated: Placed[] = [];
    const work = [...wires];
    for (let wire = work.pop(); wire && !root.isCountless; wire = work.pop()) {
      const [key, ...path] = wire.path;
      // Classic files write lists by index, and a list adds no step to a query.
      if (typeof key === "number") work.push({ ...wire, path });
      else if (key !== undefined) entryOf(this.beneath, key, () => []).push({ ...wire, path });
      else for (const inner of this.open(wire, evaluated)) work.push(inner);
    }
    this.calls = callsOf(evaluated);
  }

  static of({ result, mayCycle }: Plan): Outlet {
    const frame = new Cell(undefined, undefined, { frames: 0, mayCycle });
    return new Outlet([{ expr: result, frame, path: [] }], frame);
  }

  /** The calls of the value as plain data. */
  get allCalls(): readonly CallCell[] {
    return (this.everyCall ??= callsOf(this.wires));
  }

  /** `undefined` if no wire writes the key. A value that is already at hand may still have it. */
  child(key: string): Outlet | undefined {
    const wires = this.beneath.get(key);
    return wires && entryOf(this.children, key, () => new Outlet(wires, this.root));
  }

  /** The wires inside a value. What can't wait for them is added to `evaluated`. */
  private open({ expr, frame }: Placed, evaluated: Placed[]): Wire[] {
    if (frame.isReentry) return [];
    const evaluate = (part: Expr): number => evaluated.push({ expr: part, frame });
    const here = (part: Expr, where = frame): Wire => ({ expr: part, frame: where, path: [] });
    switch (expr.kind) {
      case "object":
        for (const { value, maySignal } of expr.entries) if (maySignal) evaluate(value);
        return expr.entries.map(({ value, path }) => ({ expr: value, frame, path }));
      case "mapping": {
        const rows = frame.cellOf(expr.rows);
        evaluate(expr.rows);
        // A size argument says nothing of the inner lists in a list of lists.
        if (!rows.mapping || !this.mappings.has(rows.mapping)) this.mappings.add(rows);
        return [here(expr.element, rows)];
      }
      case "define":
        return [here(expr.output.slot.value, frame.cellOf(expr.frame as Read))];
      case "ternary":
        evaluate(expr.condition);
        return [here(expr.whenTrue), here(expr.whenFalse)];
      case "forced":
        for (const { value } of expr.forces) evaluate(value);
        return [here(expr.value)];
      case "chain":
      case "alternatives":
      case "branch":
        return partsOf(expr).map((part) => here(part));
      default:
        evaluate(expr);
        return [];
    }
  }
}
