import { OPERATORS, type Calculation } from "../../language/operators.js";
import { mayBeOpen } from "../../plan/output/results.js";
import type * as plan from "../../plan/plan.js";
import { factsOf, mayHalt, partsOf } from "../../plan/traverse.js";
import { MOST_PARTS_RETRIED } from "../../runtime/scheduler/many-parts.js";
import { needsCare } from "../../runtime/values/paths.js";
import { isHeadersMethod } from "../../support/headers.js";
import type { Declarations } from "./declarations.js";
import type { CodeBlock, ProgramText } from "./program-text.js";
import { literal, step } from "./literals.js";

/** JavaScript parsers recurse over a chain of steps or of `+`, and these can be of any length. */
const LONGEST_INLINED = 16;

/** Whether its code can halt only after it has set the `flag` of `Expressions`. Then one test of that serves many wires. */
export function haltsOnlyIfUnusual(expr: plan.Expr): boolean {
  const { halts } = factsOf(expr);
  return halts === "withPart" ? partsOf(expr).every(haltsOnlyIfUnusual) : halts !== "anyTime";
}

/** The function that `expr` is written in has this parameter only if `expr` may give a view. */
function demandFor(expr: plan.Expr): string[] {
  return mayBeOpen(expr) ? ["demand"] : [];
}

/**
 * Writes expressions as straight-line code. The usual case (an object's property, numbers, text) is done in place,
 * and every other goes to the function that the interpreter calls too.
 */
export class Expressions {
  private readonly program: ProgramText;

  /**
   * @param frame The code for the frame that the expressions are evaluated in.
   * @param flag A variable to set when a case is not the usual one.
   */
  constructor(
    private readonly declarations: Declarations,
    private readonly block: CodeBlock,
    private readonly frame: string,
    private readonly flag?: string,
  ) {
    this.program = declarations.program;
  }

  /** Writes the statements that `expr` needs, and gives code for its outcome, to be used at once and only once. */
  of(expr: plan.Expr, hint: string): string {
    const { frame, declarations } = this;
    switch (expr.kind) {
      case "literal":
        return literal(expr.value);
      case "input":
      case "context":
        return this.block.once(`${frame}.run.${expr.kind}`, expr.kind);
      case "item":
        return this.block.once(`${this.outwards(expr.hops)}.item`, "item");
      case "index":
        return this.block.once(`${this.outwards(expr.hops)}.position`, "index");
      case "lookup":
        return this.lookup(expr, hint);
      case "list":
        return this.list(expr, hint);
      case "raise":
        return this.call("raise", this.of(expr.data, "data"), declarations.dataOf(expr.site, "site"));
      case "argument":
        return this.call("argument", frame, literal(expr.index));
      case "parent":
        return this.call("followParent", frame, declarations.dataOf(expr.path, "path"));
      case "path":
        return this.path(expr.base, expr.path, hint);
      case "read":
        return this.read(expr);
      case "outer":
        return new Expressions(declarations, this.block, this.outwards(expr.hops)).of(expr.value, hint);
      case "within":
      case "define":
        return this.within(expr.frame, expr.kind === "define" ? expr.output : expr.value, hint);
      case "operation":
        return this.operation(expr);
      case "truth": {
        const value = this.variableOf(expr.value, hint);
        return `${this.isHalt(value)} ? ${value} : ${expr.negated ? "!" : "!!"}${value}`;
      }
      case "ternary":
        return this.ternary(expr, hint);
      case "signal":
        return `new ${this.call("Signal", literal(expr.signal), literal(expr.level))}`;
      case "fail":
        return this.fail(expr, hint);
      case "template":
        return this.template(expr);
      case "chain":
        return this.chain(expr, hint);
      case "alternatives": {
        const wires = declarations.functionsOf(expr, expr.values, () => hint);
        return this.call("firstAnswer", frame, wires, declarations.dataOf(expr.ranking, "ranking"), ...demandFor(expr));
      }
      case "mapping":
        return this.call("mapRows", this.read(expr.rows), declarations.builderOf(expr));
      case "object":
        return `${declarations.functionOf(expr, hint)}(${frame})`;
      case "forced":
        return this.forced(expr, hint);
      case "branch":
        return this.of(expr.value, hint);
      case "open": {
        const view = `${this.program.constant(expr, `${hint}_view`, () => declarations.viewOf(expr.form))}(${frame}, demand)`;
        if (!expr.whole) return view;
        return `demand === ${this.program.use("WHOLE")} ? ${declarations.functionOf(expr.whole, hint)}(${frame}) : ${view}`;
      }
      case "covered": {
        const code = (): string =>
          this.call("covering", declarations.functionOf(expr.value, hint), literal(expr.selection));
        return `${this.program.constant(expr, `${hint}_covered`, code)}(${[frame, ...demandFor(expr)].join(", ")})`;
      }
    }
  }

  /** Like `of`, but the outcome is in a variable. */
  variableOf(expr: plan.Expr, hint: string): string {
    const code = this.of(expr, hint);
    return /^[A-Za-z]\w*_\d+$/.test(code) ? code : this.block.declare("const", hint, code);
  }

  private unusually(call: string): string {
    return this.flag ? `(${this.flag} = true, ${call})` : call;
  }

  private call(name: Parameters<ProgramText["use"]>[0], ...args: string[]): string {
    return `${this.program.use(name)}(${args.join(", ")})`;
  }

  isHalt(variable: string): string {
    return `${variable} instanceof ${this.program.use("Halt")}`;
  }

  private outwards(hops: number): string {
    return hops <= 2 ? this.frame + ".outer".repeat(hops) : this.call("outwards", this.frame, literal(hops));
  }

  private read({ hops, slot, site }: plan.Read): string {
    const { block, declarations } = this;
    const [frame, recipe] = [this.outwards(hops), declarations.recipeOf(slot)];
    const code = (): string => this.call("read", frame, recipe, declarations.dataOf(site, "site"));
    // A cycle is reported at the reference that closes it, and a forced call's failure at its first true reader.
    if (declarations.mayCycle || site.isForce) return block.declare("const", slot.name, code());
    return block.once(`${frame} ${recipe}`, slot.name, code);
  }

  private path(base: plan.Expr, path: plan.Path, hint: string): string {
    const { keys } = path;
    const source = this.variableOf(base, hint);
    const args = [source, this.declarations.dataOf(path, "path"), this.frame];
    // In `headers.get.name`, plain access would give the name of the method `get`, and the test below would pass it.
    const isTricky = keys.length > LONGEST_INLINED || keys.slice(0, -1).some(isHeadersMethod);
    if (isTricky || needsCare(base, path)) return this.unusually(this.call("follow", ...args));

    const value = this.block.declare("let", keys.at(-1) ?? hint);
    const reached = this.block.declare("let", "reached", source);
    const tests = [
      ...(mayHalt(base) ? [`!(${this.isHalt(source)})`] : []),
      ...keys.map((key) => `${reached}?.then === undefined && (${reached} = ${reached}${step(key, path.safe)}, true)`),
      `(typeof ${reached} !== "object" || ${reached}?.then === undefined)`,
    ];
    // Whatever throws here, a step through null or a getter, does so again in `follow`, which knows what it means.
    this.block.add(`try { if (${tests.join(" && ")}) ${value} = ${reached}; } catch {}`);
    const followed = this.unusually(this.call("followAfresh", ...args, reached));
    this.block.add(`if (!${this.call("isOrdinary", value)}) ${value} = ${followed};`);
    return value;
  }

  private lookup({ base, key, path }: Extract<plan.Expr, { kind: "lookup" }>, hint: string): string {
    const isConstant = base.kind === "literal";
    const holder = isConstant
      ? this.program.constant(base, "table", () => literal(base.value))
      : this.variableOf(base, hint);
    const args = [holder, this.variableOf(key, "key"), this.declarations.dataOf(path, "path"), this.frame];
    return this.call("lookUp", ...args, literal(isConstant));
  }

  private list(list: Extract<plan.Expr, { kind: "list" }>, hint: string): string {
    const { items } = list;
    const functions = (): string => this.declarations.functionsOf(items, items, () => hint);
    if (mayBeOpen(list)) return this.call("openItems", this.frame, functions(), "demand");
    if (items.length > MOST_PARTS_RETRIED) return this.call("listOf", this.call("sideBySide", this.frame, functions()));
    return this.call("listOf", `[${items.map((item) => this.variableOf(item, hint)).join(", ")}]`);
  }

  private within(entered: plan.Expr, value: plan.Expr, hint: string): string {
    const frame = this.variableOf(entered, "frame");
    const result = this.block.declare("let", hint, frame);
    this.block.assignIn(`if (!(${this.isHalt(frame)}))`, result, (inner) =>
      new Expressions(this.declarations, inner, frame).of(value, hint),
    );
    return result;
  }

  private operation(expr: Extract<plan.Expr, { kind: "operation" }>): string {
    const [left, right] = [this.variableOf(expr.left, "left"), this.variableOf(expr.right, "right")];
    const operate = this.program.constant(expr, "operate", () =>
      this.call("operation", literal(expr.operator), this.declarations.dataOf(expr.site, "site")),
    );
    const general = this.unusually(`${operate}(${left}, ${right})`);
    const { takes, js } = OPERATORS[expr.operator] as Calculation;
    if (js === undefined) return general;
    if (takes === "values")
      return `${this.isHalt(left)} || ${this.isHalt(right)} ? ${general} : ${left} ${js} ${right}`;
    return `typeof ${left} === "number" && typeof ${right} === "number" ? ${left} ${js} ${right} : ${general}`;
  }

  private ternary({ condition, whenTrue, whenFalse }: Extract<plan.Expr, { kind: "ternary" }>, hint: string): string {
    const test = this.variableOf(condition, "condition");
    const result = this.block.declare("let", hint, test);
    this.assign(`if (!${test})`, result, whenFalse, hint);
    this.assign(`else if (!(${this.isHalt(test)}))`, result, whenTrue, hint);
    return result;
  }

  private fail({ code, message, site, after }: plan.Fail, hint: string): string {
    const failure = `new ${this.call("Failure", literal(code), literal(message), this.declarations.dataOf(site, "site"))}`;
    const first = after && this.variableOf(after, hint);
    return first ? `${this.isHalt(first)} ? ${first} : ${failure}` : failure;
  }

  private template({ placeholders, format }: plan.Template): string {
    const interpolated = (list: string): string =>
      this.unusually(this.call("interpolate", this.frame, list, this.declarations.dataOf(format, "format")));
    if (placeholders.length > MOST_PARTS_RETRIED) {
      const parts = this.declarations.functionsOf(placeholders, placeholders, () => "part");
      return interpolated(this.call("sideBySide", this.frame, parts));
    }
    const values = placeholders.map((placeholder) => this.variableOf(placeholder, "part"));
    const general = interpolated(`[${values.join(", ")}]`);
    if (format.url || values.length === 0 || values.length > LONGEST_INLINED) return general;
    const joined = format.texts.flatMap((text, position) => [
      ...(text !== "" || position === 0 ? [literal(text)] : []),
      ...values.slice(position, position + 1),
    ]);
    return `${values.map((value) => this.call("isText", value)).join(" && ")} ? ${joined.join(" + ")} : ${general}`;
  }

  /** A halt is an object, so neither operator takes it for a missing value. */
  private chain(chain: plan.Chain, hint: string): string {
    const isLong = chain.fallbacks.length > MOST_PARTS_RETRIED;
    const result = this.block.declare("let", hint, isLong ? this.longChain(chain, hint) : this.of(chain.first, hint));
    for (const { operator, value } of isLong ? [] : chain.fallbacks) {
      this.assign(operator === "||" ? `if (!${result})` : `if (${result} == null)`, result, value, hint);
    }
    if (chain.catch) this.assign(`if (${this.call("isAbsorbable", result)})`, result, chain.catch, hint);
    return result;
  }

  private longChain(chain: plan.Chain, hint: string): string {
    const { first, fallbacks } = chain;
    const terms = this.declarations.functionsOf(fallbacks, [first, ...fallbacks.map(({ value }) => value)], () => hint);
    const testsFalsy = fallbacks.map(({ operator }) => operator === "||");
    const onFalsy = this.declarations.dataOf(testsFalsy, "onFalsy");
    return this.unusually(this.call("longChain", terms, onFalsy, this.frame, ...demandFor(chain)));
  }

  private forced({ forces, value }: plan.Forced, hint: string): string {
    if (forces.length > MOST_PARTS_RETRIED) {
      const outcomes = this.call("sideBySide", this.frame, this.declarations.forcesOf(forces));
      const forced = this.block.declare("const", "forced", outcomes);
      return this.call("afterForces", forced, this.of(value, hint), ...demandFor(value));
    }
    const critical = forces.flatMap((force) => {
      if (force.critical) return this.variableOf(force.value, "forced");
      this.block.add(`${this.call("detach", this.frame, this.declarations.functionOf(force.value, "force"))};`);
      return [];
    });
    const result = this.of(value, hint);
    return critical.length === 0
      ? result
      : this.call("afterForces", `[${critical.join(", ")}]`, result, ...demandFor(value));
  }

  private assign(head: string, variable: string, expr: plan.Expr, hint: string): void {
    this.block.assignIn(head, variable, (inner) =>
      new Expressions(this.declarations, inner, this.frame, this.flag).of(expr, hint),
    );
  }
}
