import { OPERATORS, type Calculation, type CalculationSpelling } from "../../language/operators.js";
import type { Ranking, Site, ToolName } from "../../plan/plan.js";
import { Failure, Halt, isAbsorbable, Signal, type Outcome, type Value } from "../scheduler/halt.js";
import { MOST_PARTS_RETRIED } from "../scheduler/many-parts.js";
import type { Demand } from "../output/view.js";
import { anyPending, eventually } from "../scheduler/pending.js";
import type { Evaluate, Frame, Run } from "../run.js";
import type { Tool } from "../calls/tool.js";

/** The function that applies an operator to the outcomes of its two operands. */
export function operation(operator: CalculationSpelling, site: Site): (left: Outcome, right: Outcome) => Outcome {
  const { takes, apply }: Calculation = OPERATORS[operator];
  return (left, right) => {
    if (typeof left === "number" && typeof right === "number") return apply(left, right);
    if (left instanceof Halt || right instanceof Halt) return haltOf([left, right]);
    if (takes === "values") return apply(left as number, right as number);
    if (takes === "numbersOrNull" && (left === null || left === undefined || right === null || right === undefined))
      return null;
    try {
      return apply(Number(left), Number(right));
    } catch {
      return new Failure("WIRE_ERROR", `An operand of "${operator}" cannot be converted to a number`, site);
    }
  };
}

/** What parts that are evaluated side by side come to, if they are not all values. */
export function haltOf(outcomes: readonly Outcome[]): Halt | undefined {
  return failureAmong(outcomes) ?? anyPending(outcomes) ?? outcomes.find((outcome) => outcome instanceof Signal);
}

/** The first fatal failure, or else the first. */
export function failureAmong(outcomes: readonly Outcome[]): Failure | undefined {
  let first: Failure | undefined;
  for (const outcome of outcomes) {
    if (!(outcome instanceof Failure)) continue;
    if (outcome.isFatal) return outcome;
    first ??= outcome;
  }
  return first;
}

/** Tries the wires to one path, cheapest first, until one gives a value that is not nullish. */
export function firstAnswer(
  frame: Frame,
  wires: readonly Evaluate[],
  { costs, keepsFailure }: Ranking,
  demand?: Demand,
): Outcome {
  const order = cheapestFirst(costs, frame.run);
  let rank = 0;
  let failure: Failure | undefined;
  const tryTheRest = (): Outcome => {
    let outcome: Outcome;
    for (; rank < wires.length; rank++) {
      outcome = wires[order?.[rank] ?? rank]!(frame, demand);
      if (isAbsorbable(outcome)) failure = outcome;
      else if (outcome !== null && outcome !== undefined) return outcome;
    }
    return keepsFailure && failure ? failure : outcome;
  };
  return wires.length > MOST_PARTS_RETRIED ? eventually(tryTheRest) : tryTheRest();
}

/** The positions of the wires by price, unless they are written in that order. */
function cheapestFirst(costs: Ranking["costs"], run: Run): number[] | undefined {
  const prices = costs.map((cost) => priceOf(cost, (name) => run.tool(name)));
  if (prices.every((price, position) => position === 0 || prices[position - 1]! <= price)) return undefined;
  return prices.map((_, position) => position).sort((a, b) => prices[a]! - prices[b]!);
}

export function priceOf(
  { least, tools }: Ranking["costs"][number],
  find: (name: ToolName) => Tool | undefined,
): number {
  return tools.reduce((price, name) => {
    const metadata = find(name)?.bridge;
    return Math.max(price, metadata?.cost ?? (metadata?.sync ? 1 : 2));
  }, least);
}

/** A fresh copy of a literal, a const or a shared reply, so that no tool can change what another reader gets. */
export function copyJson(value: Value): Value {
  if (typeof value !== "object" || value === null) return value;
  const copy = shallowCopyOf(value);
  // A loop, since a reply may be deeper than the stack.
  let unfinished: Container[] | undefined;
  for (let holder: Container | undefined = copy; holder; holder = unfinished?.pop()) {
    for (const key of Array.isArray(holder) ? holder.keys() : Object.keys(holder)) {
      const member = holder[key];
      if (typeof member === "object" && member !== null)
        (unfinished ??= []).push((holder[key] = shallowCopyOf(member)));
    }
  }
  return copy;
}

type Container = Record<string | number, unknown>;

/** Spreading keeps a `__proto__` key as data, and assigning to a key that is already there leaves it so. */
function shallowCopyOf(value: object): Container {
  return (Array.isArray(value) ? value.slice() : { ...value }) as Container;
}
