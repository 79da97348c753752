import type { Body } from "../../language/ast.js";
import type { Call, Entry, Expr, Forced, ObjectExpr, Path, Plan, Slot } from "../plan.js";
import { expressionsOf, factsOf, partsOf, visitAll } from "../traverse.js";

/** The defines and tool blocks that each block declares. */
export type Uses = Map<Body, Body[]>;

/** Finds what holds of a whole plan. It also fills in each slot's `height`, each entry's `maySignal` and the notes on paths. */
export function analyse(result: Expr, uses: Uses): Pick<Plan, "mayCycle" | "mayPanic" | "mappingDepth"> {
  const found = { panic: false, signal: false, mappingDepth: 0, entries: new Set<Entry>() };
  const slotsReadBy = (expressions: Expr[], reader?: Slot): Slot[] => {
    const slots: Slot[] = [];
    for (const expression of expressions) {
      const height = visitAll(expression, (expr) => {
        notePaths(expr);
        if (expr.kind === "read") slots.push(expr.slot);
        if (expr.kind === "signal") found.signal = true;
        if (expr.kind === "fail" && expr.code === "BRIDGE_PANIC") found.panic = true;
        if (expr.kind === "object") for (const entry of expr.entries) found.entries.add(entry);
      });
      if (reader) reader.height = Math.max(reader.height, height);
    }
    if (reader?.kind === "rows") found.mappingDepth = Math.max(found.mappingDepth, reader.depth + 1);
    return slots;
  };

  const { order, hasCycle } = sortGraph(slotsReadBy([result]), (slot) => slotsReadBy(expressionsOf(slot), slot));
  // Two defines can use each other through different fields, so that no slot needs itself. That is a cycle too.
  const mayCycle = hasCycle || sortGraph([...uses.keys()], (block) => [...(uses.get(block) ?? [])]).hasCycle;
  // An argument is evaluated in the slot that reads it, so the tallest of them counts there.
  for (const slot of order) {
    if (slot.value.kind !== "argument") continue;
    for (const source of slot.value.sources) slot.height = Math.max(slot.height, visitAll(source));
  }
  if (found.signal) markSignals(order, found.entries);
  return { mayCycle, mayPanic: found.panic || mayCycle, mappingDepth: found.mappingDepth };
}

/** Each node after those that it needs. A loop, not recursion: a chain of aliases can be of any length. */
function sortGraph<Node>(roots: Node[], neededBy: (node: Node) => Node[]): { order: Node[]; hasCycle: boolean } {
  const sorted = new Set<Node>();
  const open = new Set<Node>();
  const stack: { node?: Node; unvisited: Node[] }[] = [{ unvisited: roots }];
  let hasCycle = false;
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const node = top.unvisited.pop();
    if (!node) {
      stack.pop();
      if (top.node && open.delete(top.node)) sorted.add(top.node);
    } else if (open.has(node)) {
      hasCycle = true;
    } else if (!sorted.has(node)) {
      open.add(node);
      stack.push({ node, unvisited: neededBy(node) });
    }
  }
  return { order: [...sorted], hasCycle };
}

/**
 * Marks the entries that may give `continue` or `break`. An expression's level is how many mappings its signal can
 * leave, or 0. A signal may pass through aliases and inputs, so the levels are raised until none changes.
 */
function markSignals(slots: Slot[], entries: Set<Entry>): void {
  const levels = new Map<Slot, number>();
  const highest = (parts: Expr[]): number => parts.reduce((level, part) => Math.max(level, levelOf(part)), 0);
  const levelOf = (expr: Expr): number => {
    if (expr.kind === "signal") return expr.level;
    if (expr.kind === "read") return levels.get(expr.slot) ?? 0;
    if (expr.kind === "argument") return highest(expr.sources);
    if (expr.kind === "mapping") return Math.max(levelOf(expr.rows), levelOf(expr.element) - 1);
    if (expr.kind === "forced") return levelOf(expr.value);
    return expr.kind === "object" && expr.role === "output" ? 0 : highest(partsOf(expr));
  };

  for (let changed = true; changed;) {
    changed = false;
    for (const slot of slots) {
      const level = slot.kind === "frame" ? 0 : highest(expressionsOf(slot));
      changed ||= level > (levels.get(slot) ?? 0);
      levels.set(slot, level);
    }
  }
  for (const entry of entries) entry.maySignal = levelOf(entry.value) > 0;
}

/** Notes what the log needs to explain a path that finds nothing: `from` and `hasFallback`. No result depends on it. */
function notePaths(expr: Expr): void {
  if (expr.kind === "parent") expr.path.from = { kind: "other", name: "parent" };
  if (expr.kind === "path") {
    const from = originOf(expr.base);
    if (from) expr.path.from = from;
  }
  for (const part of factsOf(expr).tested?.(expr) ?? []) markFallback(part);
}

function originOf(base: Expr): Path["from"] {
  if (base.kind === "context" || base.kind === "input") return { kind: base.kind, name: base.kind };
  if (base.kind === "item") return { kind: "other", name: "element" };
  if (base.kind !== "read") return undefined;
  const { kind, name, value } = base.slot;
  return { kind: kind === "call" ? "call" : value.kind === "argument" ? "input" : "other", name };
}

function markFallback(expr: Expr): void {
  if (expr.kind === "branch" || expr.kind === "outer" || expr.kind === "within") markFallback(expr.value);
  if (expr.kind === "path" || expr.kind === "parent") expr.path.hasFallback = true;
}

/**
 * Marks the calls that a mutation is run for, so that no cache answers in their place: those that the forces and the
 * root wires name, also by way of aliases, defines, mappings and pipes. A call that only supplies another's input is
 * left alone, so that a token fetched by a cached POST stays cached.
 */
export function markEffects(forces: Forced["forces"], output: ObjectExpr, effect: Call["effect"]): void {
  const rootWires = output.entries.filter(({ path }) => path.length === 0);
  const work = [...forces, ...rootWires].map(({ value }) => value);
  const seen = new Set<Slot>();
  for (let expr = work.pop(); expr; expr = work.pop()) {
    if (expr.kind === "read") {
      if (seen.has(expr.slot)) continue;
      seen.add(expr.slot);
      if (expr.slot.kind === "call") expr.slot.call.effect = effect;
    }
    for (const source of ingredientsOf(expr)) work.push(source);
  }
}

/** What a value is made of. A call's input is no part of its result, except for what is piped in. */
export function ingredientsOf(expr: Expr): Expr[] {
  if (expr.kind === "argument") return expr.sources;
  if (expr.kind !== "read") return partsOf(expr);
  const { slot } = expr;
  if (slot.kind !== "call") return [slot.value];
  return slot.pipedValue ? [slot.pipedValue] : [];
}
