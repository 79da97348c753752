/** What the passes over a plan know of each kind of expression. A new kind gets a row here, and the passes follow. */
import type { Chain, Expr, Forced, ObjectExpr, Slot } from "./plan.js";

interface KindFacts<Form extends Expr> {
  /** The expressions directly inside it. A slot that it reads is not inside it. */
  parts: (expr: Form) => Expr[];
  /**
   * `allParts`: it evaluates each part once, and starts nothing else. `firstPart`: the same, but the first part
   * decides whether the others are needed. `elsewhere`: it evaluates a slot, or a part in another frame.
   * `ownWay` promises nothing but that its parts are evaluated in its own frame.
   */
  evaluates: "allParts" | "firstPart" | "elsewhere" | "ownWay";
  /**
   * When it can give a `Halt`. `withPart`: only by handing on that of a part. `ifUnusual`: only in a case that
   * generated code leaves to the runtime, such as a path through null. `anyTime` promises nothing.
   */
  halts: "never" | "withPart" | "ifUnusual" | "anyTime";
  /** The parts for which a missing value is an expected case, such as the `a` of `a ?? b`. The log keeps quiet there. */
  tested?: (expr: Form) => Expr[];
  /** For a form that hands on the value of a part: a copy with each such part replaced. See `output/results.ts`. */
  mapResults?: (expr: Form, replace: ReplaceResult) => Form;
}

/**
 * What becomes of a failure in a result. `covered`: a `catch`, or the next wire to the same path, stands in for it.
 * `recovery` is the value after `catch` itself.
 */
export type ResultRole = "plain" | "covered" | "recovery";
export type ReplaceResult = (result: Expr, role: ResultRole) => Expr;

const none = (): Expr[] => [];
const itsValue = ({ value }: { value: Expr }): Expr[] => [value];
const termsOf = ({ first, fallbacks }: Chain): Expr[] => [first, ...fallbacks.flatMap(itsValue)];

function mapValue<Form extends { value: Expr }>(expr: Form, replace: ReplaceResult): Form {
  return { ...expr, value: replace(expr.value, "plain") };
}

const KINDS = {
  literal: { parts: none, evaluates: "allParts", halts: "never" },
  input: { parts: none, evaluates: "allParts", halts: "never" },
  context: { parts: none, evaluates: "allParts", halts: "never" },
  item: { parts: none, evaluates: "allParts", halts: "never" },
  index: { parts: none, evaluates: "allParts", halts: "never" },
  signal: { parts: none, evaluates: "allParts", halts: "anyTime" },
  parent: { parts: none, evaluates: "ownWay", halts: "anyTime" },
  argument: { parts: none, evaluates: "elsewhere", halts: "anyTime" },
  read: { parts: none, evaluates: "elsewhere", halts: "anyTime" },
  outer: { parts: itsValue, evaluates: "elsewhere", halts: "anyTime" },
  within: { parts: ({ frame, value }) => [frame, value], evaluates: "elsewhere", halts: "anyTime" },
  define: { parts: ({ frame, output }) => [frame, output], evaluates: "elsewhere", halts: "anyTime" },
  mapping: { parts: ({ rows, element }) => [rows, element], evaluates: "elsewhere", halts: "anyTime" },
  path: { parts: ({ base }) => [base], evaluates: "allParts", halts: "ifUnusual" },
  lookup: { parts: ({ base, key }) => [base, key], evaluates: "allParts", halts: "anyTime" },
  raise: { parts: ({ data }) => [data], evaluates: "allParts", halts: "anyTime" },
  operation: { parts: ({ left, right }) => [left, right], evaluates: "allParts", halts: "ifUnusual" },
  template: { parts: ({ placeholders }) => placeholders, evaluates: "allParts", halts: "ifUnusual" },
  truth: { parts: itsValue, evaluates: "allParts", halts: "withPart", tested: itsValue },
  fail: { parts: ({ after }) => (after ? [after] : []), evaluates: "allParts", halts: "anyTime" },
  object: { parts: ({ entries }) => entries.map(({ value }) => value), evaluates: "ownWay", halts: "anyTime" },
  open: { parts: ({ form }) => [form], evaluates: "ownWay", halts: "anyTime" },
  covered: { parts: itsValue, evaluates: "ownWay", halts: "anyTime", mapResults: mapValue },
  branch: { parts: itsValue, evaluates: "allParts", halts: "withPart", mapResults: mapValue },
  forced: {
    parts: ({ forces, value }) => [...forces.flatMap(itsValue), value],
    evaluates: "ownWay",
    halts: "anyTime",
    mapResults: mapValue,
  },
  ternary: {
    parts: ({ condition, whenTrue, whenFalse }) => [condition, whenTrue, whenFalse],
    evaluates: "firstPart",
    halts: "withPart",
    tested: ({ condition }) => [condition],
    mapResults: (expr, replace) => ({
      ...expr,
      whenTrue: replace(expr.whenTrue, "plain"),
      whenFalse: replace(expr.whenFalse, "plain"),
    }),
  },
  chain: {
    parts: (chain) => (chain.catch ? [...termsOf(chain), chain.catch] : termsOf(chain)),
    evaluates: "firstPart",
    halts: "withPart",
    tested: (chain) => termsOf(chain).slice(0, -1),
    mapResults: (chain, replace) => {
      const role = chain.catch ? "covered" : "plain";
      const first = replace(chain.first, role);
      const fallbacks = chain.fallbacks.map((fallback) => ({ ...fallback, value: replace(fallback.value, role) }));
      return { ...chain, first, fallbacks, catch: chain.catch && replace(chain.catch, "recovery") };
    },
  },
  // A list adds no step to a selection, so its items are results, although none of them is its whole value.
  list: {
    parts: ({ items }) => items,
    evaluates: "ownWay",
    halts: "anyTime",
    mapResults: (list, replace) => ({ ...list, items: list.items.map((item) => replace(item, "plain")) }),
  },
  alternatives: {
    parts: ({ values }) => values,
    evaluates: "ownWay",
    halts: "anyTime",
    tested: ({ values }) => values,
    mapResults: (expr, replace) => ({ ...expr, values: expr.values.map((value) => replace(value, "covered")) }),
  },
} satisfies { [Form in Expr as Form["kind"]]: KindFacts<Form> };

export function factsOf({ kind }: Expr): KindFacts<Expr> {
  return KINDS[kind] as KindFacts<Expr>;
}

type KindsElsewhere = { [Kind in Expr["kind"]]: (typeof KINDS)[Kind]["evaluates"] extends "elsewhere" ? Kind : never };

/** It narrows the type, so that a pass which follows frames has to handle just these kinds, and each new one. */
export function evaluatesElsewhere(expr: Expr): expr is Extract<Expr, { kind: KindsElsewhere[Expr["kind"]] }> {
  return factsOf(expr).evaluates === "elsewhere";
}

export function partsOf(expr: Expr): Expr[] {
  return factsOf(expr).parts(expr);
}

/** The expressions that filling a slot, or using the frame in it, may evaluate. */
export function expressionsOf(slot: Slot): Expr[] {
  if (slot.kind === "frame") return slot.arguments ?? [];
  return slot.kind === "call" && slot.onError ? [slot.value, slot.onError] : [slot.value];
}

/** Takes apart the result of a bridge or a define, or the input of a call. */
export function forcesAndOutputOf(result: Expr): { forces: Forced["forces"]; output: ObjectExpr } {
  const { forces, value } = result.kind === "forced" ? result : { forces: [], value: result };
  return { forces, output: value as ObjectExpr };
}

/** One step of a search through a whole plan: what evaluating an expression, or filling a slot, may go on to. */
export function nextAfter(item: Expr | Slot): (Expr | Slot)[] {
  if ("height" in item) return expressionsOf(item);
  return item.kind === "read" ? [item.slot] : partsOf(item);
}

/** Calls `visit` on `expr` and all inside it, and gives how deeply that nests. */
export function visitAll(expr: Expr, visit?: (expr: Expr) => void): number {
  visit?.(expr);
  return partsOf(expr).reduce((height, part) => Math.max(height, visitAll(part, visit)), 0) + 1;
}

/** Whether it can give anything but a value: a failure, a signal or a wait. */
export function mayHalt(expr: Expr): boolean {
  const { halts } = factsOf(expr);
  return halts === "withPart" ? partsOf(expr).some(mayHalt) : halts !== "never";
}
