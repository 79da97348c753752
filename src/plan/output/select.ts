/**
 * The two ways to read a plan's result. `select` gives an expression for the plain data of `requestedFields`, and
 * `open` gives one for views, whose fields are evaluated as they are asked for.
 */
import { entryOf } from "../../support/collections.js";
import type { Define, Entry, Expr, FrameLayout, FrameSlot, Mapping, ObjectExpr, OpenForm } from "../plan.js";
import type { Plan, SelectedKeys, Slot } from "../plan.js";
import type { ResultRole } from "../traverse.js";
import { mapResults, mayBeBuilt, resultsOf } from "./results.js";
import { isFixed, treeOf } from "./tree.js";

/** The result of a plan, less the wires that `requestedFields` leaves out. `tolerant` is `partialSuccess`. */
export function select({ result }: Plan, requestedFields: readonly string[], tolerant: boolean): Expr {
  const mode = tolerant ? "tolerant" : "whole";
  return new Selector().run(result, { selection: parseSelection(requestedFields), keepsAll: false, mode });
}

const opened = new WeakMap<Plan, Expr>();

/** The result of a plan, with each object and list that wires build left open. */
export function open(plan: Plan): Expr {
  return entryOf(opened, plan, () =>
    new Selector().run(plan.result, { selection: ALL, keepsAll: false, mode: "open" }),
  );
}

const ALL = "all";
const NONE: SelectedKeys = Object.freeze({});

function parseSelection(patterns: readonly string[]): SelectedKeys {
  if (patterns.length === 0 || patterns.includes("*")) return ALL;
  const newSelection = (): SelectedKeys => Object.create(null) as SelectedKeys;
  const root = newSelection();
  for (const pattern of patterns) {
    const keys = pattern.replace(/\.\*$/, "").split(".");
    const last = keys.pop()!;
    const parent = keys.reduce((above, key) => (above === ALL ? ALL : (above[key] ??= newSelection())), root);
    if (parent !== ALL) parent[last] = ALL;
  }
  return root;
}

/** What is selected of the value at `path`. */
function selectionAt(selection: SelectedKeys, path: Entry["path"]): SelectedKeys {
  return path.reduce((above, key) => (above === ALL ? ALL : Object.hasOwn(above, key) ? above[key]! : NONE), selection);
}

/** How an expression is to be read. */
interface Reading {
  selection: SelectedKeys;
  /** Wires that are not selected stay too, as in a spread. The selection still says which failures a `catch` sees. */
  keepsAll: boolean;
  /** `tolerant` leaves a failure as the value of its field, and `open` gives views. */
  mode: "whole" | "tolerant" | "open";
  /** Its `continue` or `break` decides whether an element stays in the list, which must not depend on the selection. */
  decides?: boolean;
}

class Selector {
  private readonly hiding = new HidingSearch();
  /** Defines are read later, so that a long chain of them doesn't deepen the stack. */
  private readonly work: (() => void)[] = [];
  private readonly outputs = new Map<Slot, Map<SelectedKeys, Map<string, Slot>>>();
  private readonly slotCounts = new Map<FrameLayout, number>();

  run(expr: Expr, reading: Reading): Expr {
    const selected = this.read(expr, reading);
    for (const step of this.work) step();
    return selected;
  }

  private read(expr: Expr, reading: Reading): Expr {
    const takesAll = reading.selection === ALL || (reading.keepsAll && reading.selection === NONE);
    if (!mayBeBuilt(expr) || (takesAll && reading.mode === "whole" && !this.hiding.isIn(expr))) return expr;
    if (expr.kind !== "object" && expr.kind !== "mapping" && expr.kind !== "define")
      return mapResults(expr, (result, role) => this.readResult(result, role, reading));

    const form = this.readBuilt(expr, { ...reading, decides: false });
    if (reading.mode !== "open") return form;
    return { kind: "open", form, ...(takesAll && !this.hiding.isIn(expr) && { whole: expr }) };
  }

  private readResult(result: Expr, role: ResultRole, reading: Reading): Expr {
    if (role === "recovery") return this.read(result, { ...reading, keepsAll: true, decides: false });
    return role === "covered" && mayBeBuilt(result) ? this.readCovered(result, reading) : this.read(result, reading);
  }

  /**
   * A `catch` sees only the failures that a query for the same fields would: not that of a wire which a later one
   * overwrites, nor that of a key which a spread brings along unasked. Where the wires could hide a failure in such
   * a way, the value is built as a view. Elsewhere every selected wire counts, and building it whole is quicker.
   */
  private readCovered(result: Expr, reading: Reading): Expr {
    if (reading.mode === "open") return { kind: "covered", value: this.read(result, reading) };
    const selection = reading.selection === NONE ? ALL : reading.selection;
    const keepsAll = reading.keepsAll || Boolean(reading.decides);
    const mayHide = (keepsAll && selection !== ALL) || this.hiding.isIn(result);
    const value = this.read(result, { selection, keepsAll, mode: mayHide ? "open" : "whole" });
    return mayHide ? { kind: "covered", value, selection } : value;
  }

  private readBuilt(built: ObjectExpr | Mapping | Define, reading: Reading): OpenForm {
    switch (built.kind) {
      case "object":
        return this.readObject(built, reading);
      case "mapping": {
        const { element } = built;
        const needsFilter = reading.mode === "open" && element.entries.some((entry) => entry.maySignal);
        const filter = needsFilter && this.readObject(element, { selection: NONE, keepsAll: false, mode: "whole" });
        return { ...built, element: this.readObject(element, reading), ...(filter && { filter }) };
      }
      case "define":
        return { ...built, output: { ...built.output, slot: this.readOutput(built, reading) } };
    }
  }

  /**
   * Each way to read a define gets one slot, after those of its layout. Defines that read one another twice
   * over would otherwise be copied, and evaluated, exponentially often.
   */
  private readOutput({ frame, output }: Define, reading: Reading): Slot {
    const { layout } = frame.slot as FrameSlot;
    const bySelection = entryOf(this.outputs, output.slot, () => new Map());
    const byWay = entryOf(bySelection, reading.selection, () => new Map());
    return entryOf(byWay, `${reading.mode} ${String(reading.keepsAll)}`, () => {
      const slot = { ...output.slot, index: this.slotCounts.get(layout) ?? layout.slotCount };
      this.slotCounts.set(layout, slot.index + 1);
      this.work.push(() => (slot.value = this.read(output.slot.value, reading)));
      return slot;
    });
  }

  private readObject(object: ObjectExpr, reading: Reading): ObjectExpr {
    const entries = object.entries.flatMap((entry) => this.readEntry(entry, object.role, reading));
    return { ...object, entries, ...(reading.mode === "tolerant" && { tolerant: true }) };
  }

  private readEntry(entry: Entry, role: ObjectExpr["role"], { mode, ...above }: Reading): Entry[] {
    const selection = selectionAt(above.selection, entry.path);
    const isRootWire = entry.action === "set" && entry.path.length === 0;
    const isKept = selection !== NONE || above.keepsAll || isRootWire;
    // In an open list, the mapping's `filter` evaluates the wires that may leave an element out.
    const decides = role === "element" && mode !== "open" && Boolean(entry.maySignal);
    const keepsAll = above.keepsAll || entry.action === "spread";
    const kept = isKept && { ...entry, value: this.read(entry.value, { selection, keepsAll, mode, decides }) };
    if (!decides || (kept && (selection === ALL || !catchesBuiltValue(entry.value)))) return kept ? [kept] : [];

    // The wire is not selected, or the selection could change what its `catch` sees, so a copy of it decides.
    const value = this.read(entry.value, { selection: NONE, keepsAll: false, mode, decides });
    return [{ ...entry, action: "decide", value }, ...(kept ? [kept] : [])];
  }
}

function catchesBuiltValue(expr: Expr): boolean {
  return resultsOf(expr, "covered").some(mayBeBuilt) || resultsOf(expr).some(catchesBuiltValue);
}

/**
 * Finds out whether a value has wires that may be evaluated and yet not show in it. In `.a <- x` followed by
 * `... <- y`, a key `a` of `y` hides `x`. Without such wires, building the value whole and reading it a field at a
 * time come to the same.
 */
class HidingSearch {
  private readonly cleared = new Set<Expr>();

  isIn(value: Expr): boolean {
    // A set that grows while it is walked, since defines may use each other in chains of any length.
    const reached = new Set([value]);
    for (const expr of reached) {
      if (this.cleared.has(expr)) continue;
      if (mayHide(expr)) return true;
      for (const inner of builtInside(expr)) reached.add(inner);
    }
    for (const expr of reached) this.cleared.add(expr);
    return false;
  }
}

function mayHide(expr: Expr): boolean {
  // `requestedFields` doesn't narrow the value after `catch`, so some of its wires may not be selected.
  if (expr.kind !== "object") return resultsOf(expr, "recovery").some(mayBeBuilt);
  const root = treeOf(expr);
  return !root.soleWire && !isFixed(root);
}

function builtInside(expr: Expr): Expr[] {
  if (expr.kind === "object") return expr.entries.map(({ value }) => value);
  if (expr.kind === "mapping") return [expr.element];
  return expr.kind === "define" ? [expr.output.slot.value] : resultsOf(expr);
}
