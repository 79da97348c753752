import { mayBeOpen } from "../../plan/output/results.js";
import type * as plan from "../../plan/plan.js";
import { entryOf } from "../../support/collections.js";
import { Block } from "./block.js";
import { Expressions } from "./expressions.js";
import { hintOf, indent, Listing } from "./listing.js";
import { literal, objectLiteral } from "./literals.js";
import { writeObject } from "./objects.js";

/** The functions and constants that generated expressions refer to. Each is written once, and only if it is reached. */
export class Declarations {
  readonly listing = new Listing();
  private readonly functionNames = new Map<plan.Expr, string>();
  /** Functions are written from a queue, since slots may read each other in chains of any length. */
  private readonly unwritten: (() => void)[] = [];

  constructor(readonly mayCycle: boolean) {}

  /** The name of a function from a frame to the outcome of `expr`. */
  functionOf(expr: plan.Expr, hint: string): string {
    return entryOf(this.functionNames, expr, () => {
      const name = this.listing.name(hint);
      this.unwritten.push(() => {
        const block = new Block(this.listing);
        const result =
          expr.kind === "object"
            ? writeObject(expr, this, block, "frame", (wait) => `return ${wait};`)
            : new Expressions(this, block, "frame").of(expr, hint);
        this.listing.addFunction(`${name}(frame${mayBeOpen(expr) ? ", demand" : ""})`, [
          ...block.lines,
          `return ${result};`,
        ]);
      });
      return name;
    });
  }

  writeFunctions(): void {
    for (const write of this.unwritten) write();
  }

  /** The name of a constant that holds a part of the plan which is plain data. */
  dataOf(data: object, hint: string): string {
    return this.listing.constant(data, hint, () => literal(data));
  }

  blueprintOf(object: plan.ObjectExpr): string {
    const { role, tolerant, site } = object;
    const entries = object.entries.map(({ action, path, maySignal }) => ({
      action,
      path,
      ...(maySignal && { maySignal }),
    }));
    return this.listing.constant(object, "blueprint", () => literal({ role, tolerant, entries, site }));
  }

  /** A list of functions, which is made once. */
  functionsOf(owner: object, exprs: readonly plan.Expr[], hint: (position: number) => string): string {
    const names = (): string[] => exprs.map((expr, position) => this.functionOf(expr, hint(position)));
    return this.listing.constant(owner, "wires", () => `[${names().join(", ")}]`);
  }

  /** A function for each entry of an object. */
  wiresOf({ entries }: plan.ObjectExpr): string {
    return this.functionsOf(
      entries,
      entries.map(({ value }) => value),
      (position) => hintOf(entries[position]!.path),
    );
  }

  /** Code for a function from a frame and a demand to a view. */
  viewOf(form: plan.OpenForm): string {
    const { listing } = this;
    switch (form.kind) {
      case "object":
        return `${listing.use("openObject")}(${this.blueprintOf(form)}, ${this.wiresOf(form)})`;
      case "mapping": {
        const filter = form.filter ? `, ${this.functionOf(form.filter, "filter")}` : "";
        return `${listing.use("openList")}(${this.functionOf(form.rows, "rows")}, ${this.viewOf(form.element)}${filter})`;
      }
      case "define": {
        const [inner, output] = [
          this.functionOf(form.frame, "frame"),
          this.functionOf(form.output.slot.value, "output"),
        ];
        return `(frame, demand) => ${listing.use("within")}(${inner}(frame), ${output}, demand)`;
      }
    }
  }

  /** A function for each force. One that nothing waits for gives no outcome. */
  forcesOf(forces: plan.Forced["forces"]): string {
    const codeOf = ({ value, critical }: plan.Forced["forces"][number]): string => {
      const force = this.functionOf(value, "force");
      return critical ? force : `(frame) => ${this.listing.use("detach")}(frame, ${force})`;
    };
    return this.listing.constant(forces, "forces", () => `[${forces.map(codeOf).join(", ")}]`);
  }

  fillerOf(slot: plan.Slot): string {
    const { index, name, height, kind } = slot;
    const purpose = { call: "input", rows: "source", frame: "frame", value: "value" }[kind];
    return this.listing.constant(slot, `${name}_slot`, () =>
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
    const { listing } = this;
    const { name } = mapping.rows.slot;
    return listing.constant(mapping, `${name}_builder`, () => {
      const loop = listing.name(`${name}_loop`);
      this.unwritten.push(() => this.writeLoop(loop, mapping));
      return `{ maySignal: ${literal(mapping.element.entries.some((entry) => entry.maySignal))}, loop: ${loop} }`;
    });
  }

  private writeLoop(name: string, { rows, element }: plan.Mapping): void {
    const block = new Block(this.listing);
    // An element with no slots seldom needs its frame.
    const hasSlots = (rows.slot as plan.RowsSlot).layout.slotCount > 0;
    const frame = hasSlots ? block.declare("const", "frame", "rows.visit(position)") : "rows.visit(position)";
    block.once(`${frame}.item`, rows.slot.name, () => "list[position]");
    const result = writeObject(
      element,
      this,
      block,
      frame,
      (wait) => `{ results[position] = ${wait}; return position; }`,
    );
    this.listing.addFunction(`${name}(rows, results, from, to)`, [
      "const { list } = rows;",
      "for (let position = from; position < to; position++) {",
      ...indent([
        ...block.lines,
        `const element = (results[position] = ${result});`,
        `if (element instanceof ${this.listing.use("Halt")}) return position;`,
      ]),
      "}",
      "return to;",
    ]);
  }

  private startOf(slot: plan.Slot): string {
    const { listing } = this;
    switch (slot.kind) {
      case "call": {
        const onError = slot.onError ? `, ${this.functionOf(slot.onError, `${slot.name}_onError`)}` : "";
        return `${listing.use("calling")}(${literal(slot.call)}${onError})`;
      }
      case "frame": {
        const given = slot.arguments && this.functionsOf(slot.arguments, slot.arguments, () => `${slot.name}_argument`);
        const layout = this.dataOf(slot.layout, "layout");
        return `${listing.use("entering")}(${layout}, ${literal(slot.parentHops)}, ${given ?? "undefined"})`;
      }
      case "rows":
        return `${listing.use("listing")}(${slot.layout.slotCount}, ${slot.depth})`;
      case "value":
        return "undefined";
    }
  }
}
