import type { Expr, ObjectExpr, Read } from "../plan.js";
import { factsOf, mayHalt, partsOf } from "../traverse.js";

/** An object reads its awaited slots again after every wait, so with more than this the saving is lost. */
const MOST_AWAITED = 8;

/**
 * The slots that an object can wait for before it evaluates any wire, in the order in which the wires read them.
 * There are none if a wire could start anything else meanwhile, or could fail the object sooner.
 */
export function awaitedBy({ role, entries }: ObjectExpr): Read[] {
  const wires = entries.map(({ value }) => value);
  const reads: Read[] = [];
  if (!wires.every((wire) => readsOnly(wire, reads, true))) return [];
  // An output waits for all its wires in any case. Other objects fail as soon as one wire does.
  return role === "output" || (reads.length === 1 && wires.filter(mayHalt).every(startsWithRead)) ? reads : [];
}

/**
 * Adds the slots that `expr` is sure to read, and tells whether it starts nothing else. `isSure`: `expr` always runs.
 */
function readsOnly(expr: Expr, reads: Read[], isSure: boolean): boolean {
  if (expr.kind === "read") {
    if (reads.some(({ slot, hops }) => slot === expr.slot && hops === expr.hops)) return true;
    return isSure && reads.push(expr) <= MOST_AWAITED;
  }
  // A promise in these must be handled from the start: it may reject while the slots are awaited.
  if (expr.kind === "input" || expr.kind === "context") return false;
  const { evaluates } = factsOf(expr);
  if (evaluates !== "allParts" && evaluates !== "firstPart") return false;
  return partsOf(expr).every((part, at) => readsOnly(part, reads, isSure && (at === 0 || evaluates === "allParts")));
}

function startsWithRead(expr: Expr): boolean {
  const passesWait = expr.kind === "path" || expr.kind === "branch" || expr.kind === "chain";
  return passesWait ? startsWithRead(partsOf(expr)[0]!) : expr.kind === "read";
}
