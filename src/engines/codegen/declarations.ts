import { mayBeOpen } from "../../plan/output/results.js";
import type * as plan from "../../plan/plan.js";
import { partsOf } from "../../plan/traverse.js";
import { entryOf } from "../../support/collections.js";
import { Expressions } from "./expressions.js";
import { CodeBlock, hintOf, indent, ProgramText } from "./program-text.js";
import { literal, objectLiteral } from "./literals.js";
import { writeObject } from "./objects.js";

/** The body of a function from the kit to a `Program`. `result` is the plan's own, less what is not requested. */
export function generate({ layout, mayCycle }: plan.Plan, result: plan.Expr): string {
  const declarations = new Declarations(mayCycle);
  const evaluate = declarations.functionOf(result, "output");
  for (const write of declarations.unwritten) write();
  return declarations.program.finish(
    `{ slotCount: ${layout.slotCount}, mayCycle: ${literal(mayCycle)}, evaluate: ${evaluate} }`,
  );
}

/** The functions and constants that generated expressions refer to. Each is written once, and only if it is reached. */
export class Declarations {
  readonly program = new ProgramText();
  private readonly functionNames = new Map<plan.Expr, string>();
  /** Functions are written from a queue, since slots may read each other in chains of any length. */
  readonly unwritten: (() => void)[] = [];

  constructor(readonly mayCycle: boolean) {}

  /** The name of a function from a frame to the outcome of `expr`. */
  functionOf(expr: plan.Expr, hint: string): string {
    return entryOf(this.functionNames, expr, () => {
      const name = this.program.name(hint);
      this.unwritten.push(() => {
        const block = new CodeBlock(this.program);
        const result =
          expr.kind === "object"
            ? writeObject(expr, this, block, "frame", (wait) => `return ${wait};`)
            : new Expressions(this, block, "frame").of(expr, hint);
        const parameters = mayBeOpen(expr) ? "frame, demand" : "frame";
        this.program.addFunction(`${name}(${parameters})`, [...block.lines, `return ${result};`]);
      });
      return name;
    });
  }

  /** The name of a constant that holds a part of the plan which is plain data. */
  dataOf(data: object, hint: string): string {
    return this.program.constant(data, hint, () => literal(data));
  }

  blueprintOf(object: plan.ObjectExpr): string {
    const { role, tolerant, site } = object;
    const entries = object.entries.map(({ action, path, maySignal }) => ({
      action,
      path,
      ...(maySignal && { maySignal }),
    }));
    return this.program.constant(object, "blueprint", () => literal({ role, tolerant, entries, site }));
  }

  /** A list of functions, which is made once. */
  functionsOf(owner: object, exprs: readonly plan.Expr[], hint: (position: number) => string): string {
    const names = (): string[] => exprs.map((expr, position) => this.functionOf(expr, hint(position)));
    return this.program.constant(owner, "wires", () => `[${names().join(", ")}]`);
  }

  /** A function for each entry of an object. */
  wiresOf(object: plan.ObjectExpr): string {
    const { entries } = object;
    return this.functionsOf(entries, partsOf(object), (position) => hintOf(entries[position]!.path));
  }

  /** Code for a function from a frame and a demand to a view. */
  viewOf(form: plan.OpenForm): string {
    const { program } = this;
    switch (form.kind) {
      case "object":
        return `${program.use("openObject")}(${this.blueprintOf(form)}, ${this.wiresOf(form)})`;
      case "mapping": {
        const filter = form.filter ? `, ${this.functionOf(form.filter, "filter")}` : "";
        return `${program.use("openList")}(${this.functionOf(form.rows, "rows")}, ${this.viewOf(form.element)}${filter})`;
      }
      case "define": {
        const inner = this.functionOf(form.frame, "frame");
        const output = this.functionOf(form.output.slot.value, "output");
        return `(frame, demand) => ${program.use("within")}(${inner}(frame), ${output}, demand)`;
      }
    }
  }

  /** A function for each force. One that nothing waits for gives no outcome. */
  forcesOf(forces: plan.Forced["forces"]): string {
    const codeOf = ({ value, critical }: plan.Forced["forces"][number]): string => {
      const force = this.functionOf(value, "force");
      return critical ? force : `(frame) => ${this.program.use("detach")}(frame, ${force})`;
    };
    return this.program.constant(forces, "forces", () => `[${forces.map(codeOf).join(", ")}]`);
  }

  recipeOf(slot: plan.Slot): string {
    const { index, name, height, kind } = slot;
    const purpose = { call: "input", rows: "source", frame: "frame", value: "value" }[kind];
    return this.program.constant(slot, `${name}_slot`, () =>
      objectLiteral([
        ["index", literal(index)],
        ["name", literal(name)],
        ["height", literal(height)],
        ["evaluate", this.functionOf(slot.value, `${name}_${purpose}`)],
        ["start", this.startOf(slot)],
      ]),
    );
  }

  builderOf(mapping: plan.Mapping): string {
    const { program } = this;
    const { name } = mapping.rows.slot;
    return program.constant(mapping, `${name}_builder`, () => {
      const loop = program.name(`${name}_loop`);
      this.unwritten.push(() => this.writeLoop(loop, mapping));
      return `{ maySignal: ${literal(mapping.element.entries.some((entry) => entry.maySignal))}, loop: ${loop} }`;
    });
  }

  private writeLoop(name: string, { rows, element }: plan.Mapping): void {
    const block = new CodeBlock(this.program);
    // An element with no slots seldom needs its frame.
    const hasSlots = (rows.slot as plan.RowsSlot).layout.slotCount > 0;
    const frame = hasSlots ? block.declare("const", "frame", "rows.visit(position)") : "rows.visit(position)";
    block.once(`${frame}.item`, rows.slot.name, () => "list[position]");
    const leave = (wait: string): string => `{ results[position] = ${wait}; return position; }`;
    const result = writeObject(element, this, block, frame, leave);
    this.program.addFunction(`${name}(rows, results, from, to)`, [
      "const { list } = rows;",
      "for (let position = from; position < to; position++) {",
      ...indent([
        ...block.lines,
        `const element = (results[position] = ${result});`,
        `if (element instanceof ${this.program.use("Halt")}) return position;`,
      ]),
      "}",
      "return to;",
    ]);
  }

  private startOf(slot: plan.Slot): string {
    const { program } = this;
    switch (slot.kind) {
      case "call": {
        const onError = slot.onError ? `, ${this.functionOf(slot.onError, `${slot.name}_onError`)}` : "";
        return `${program.use("calling")}(${literal(slot.call)}${onError})`;
      }
      case "frame": {
        const given = slot.arguments && this.functionsOf(slot.arguments, slot.arguments, () => `${slot.name}_argument`);
        const layout = this.dataOf(slot.layout, "layout");
        return `${program.use("entering")}(${layout}, ${literal(slot.parentHops)}, ${given ?? "undefined"})`;
      }
      case "rows":
        return `${program.use("makingRows")}(${slot.layout.slotCount}, ${slot.depth})`;
      case "value":
        return "undefined";
    }
  }
}
