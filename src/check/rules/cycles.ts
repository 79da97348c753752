import { quote } from "../../language/problem.js";
import type { Expr, Read, Site, Slot } from "../../plan/plan.js";
import { nextAfter, partsOf } from "../../plan/traverse.js";
import { priceOf } from "../../runtime/values/operators.js";
import type { CheckContext } from "../context.js";
import { leadingToCycles, reach } from "../facts/graph.js";

const MOST_NAMED = 8;

/** Nothing that a bridge may read is sure to need its own value. */
export function cycles(context: CheckContext): void {
  const { library, wiring } = context;
  // Searching every bridge would go through a shared define once for each, so only those near a loop are searched.
  const { results } = wiring.plan;
  const suspects = leadingToCycles(reach<Expr | Slot>(results.values(), nextAfter), nextAfter);
  for (const bridge of library.bridges.values()) {
    const plan = suspects.has(results.get(bridge)!) ? context.planOf(bridge) : undefined;
    if (plan?.mayCycle) new CycleSearch(context, context.isClassic(bridge)).search(plan.result);
  }
}

/** A slot, or one argument of one instance of a define, and the place that asks for it. */
interface Need {
  key: Slot | Expr;
  name: string;
  value: Expr;
  site: Site;
}

/**
 * The search of one expression. It yields each need that has to be searched first, and returns which arguments of the
 * define around it are sure to be read, as one bit for each. A define is planned once for all its instances, so only
 * the caller knows which wires give those arguments, and it goes on from them.
 */
type Following = Generator<Need, bigint, bigint>;

/** A depth-first search along what is evaluated whatever the data. Generators keep it off the call stack. */
class CycleSearch {
  private readonly finished = new Map<Need["key"], bigint>();
  /** What is evaluated only for some data. It closes no cycle, but may lead into one. */
  private readonly starts = new Set<Expr>();

  /** With `hidesAliases`, a message names only calls: the aliases of a classic file were made up by the parser. */
  constructor(
    private readonly context: CheckContext,
    private readonly hidesAliases: boolean,
  ) {}

  search(result: Expr): void {
    this.starts.add(result);
    for (const start of this.starts) this.searchFrom(start);
  }

  private searchFrom(start: Expr): void {
    const path: Need[] = [];
    const depths = new Map<Need["key"], number>();
    const stack = [this.follow(start)];
    let answer = 0n;
    while (stack.length > 0) {
      const step = stack.at(-1)!.next(answer);
      if (step.done) {
        answer = step.value;
        stack.pop();
        if (path.length > 0) this.finished.set(path.pop()!.key, answer);
        continue;
      }
      const need = step.value;
      answer = this.finished.get(need.key) ?? 0n;
      if (this.finished.has(need.key)) continue;
      const depth = depths.get(need.key);
      if (depth === undefined) {
        depths.set(need.key, path.push(need) - 1);
        stack.push(this.follow(need.value));
      } else {
        this.report(path.slice(depth, depth + MOST_NAMED + 1), need.site);
      }
    }
  }

  private *follow(expr: Expr): Following {
    if (expr.kind === "argument") return 1n << BigInt(expr.index);
    if (expr.kind === "read") return yield* this.followRead(expr);
    if (expr.kind === "define") return yield* this.followInto(expr.frame, expr.output);
    if (expr.kind === "within") return yield* this.followInto(expr.frame, expr.value);
    const parts = partsOf(expr);
    const sure = this.surePartOf(expr);
    if (sure) for (const part of parts) if (part !== sure) this.starts.add(part);
    let reads = 0n;
    for (const part of sure ? [sure] : parts) reads |= yield* this.follow(part);
    return reads;
  }

  /** Where one part decides whether the others are evaluated, that part. */
  private surePartOf(expr: Expr): Expr | undefined {
    if (expr.kind === "chain") return expr.first;
    if (expr.kind === "ternary") return expr.condition;
    if (expr.kind !== "alternatives") return undefined;
    const prices = expr.ranking.costs.map((cost) => priceOf(cost, (tool) => this.context.tools.find(tool)));
    return expr.values[prices.indexOf(prices.reduce((a, b) => Math.min(a, b)))];
  }

  private *followRead({ slot, site }: Read): Following {
    if (slot.kind === "call" && slot.onError) this.starts.add(slot.onError);
    return yield { key: slot, name: slot.name, value: slot.value, site };
  }

  private *followInto(frame: Expr, value: Expr): Following {
    const inside = yield* this.follow(value);
    if (frame.kind !== "read" || frame.slot.kind !== "frame" || !frame.slot.arguments) return inside;
    const { name, arguments: given } = frame.slot;
    if (!this.starts.has(given[0]!)) for (const argument of given) this.starts.add(argument);
    const bits = inside.toString(2);
    let reads = 0n;
    for (let at = bits.indexOf("1"); at >= 0; at = bits.indexOf("1", at + 1)) {
      const argument = given[bits.length - 1 - at]!;
      reads |= yield { key: argument, name, value: argument, site: frame.site };
    }
    return reads;
  }

  private report(cycle: Need[], { block, loc, callLoc = loc }: Site): void {
    const calls = cycle.filter(({ key }) => key.kind === "call");
    const named = this.hidesAliases && calls.length > 0 ? calls : cycle;
    const names = named.map(({ name }) => quote(name));
    if (cycle.length > MOST_NAMED) names[Math.min(names.length, MOST_NAMED)] = "...";
    const cause = `Circular dependency: ${names[0]!} needs ${[...names.slice(1), names[0]!].join(", which needs ")}.`;
    const message = `${cause} Remove one of these wires, or put another source ahead of it.`;
    this.context.add({ code: "cycle", message, block, loc: callLoc });
  }
}
