/**
 * A generated function that evaluates wires of a view which closures have made. It is given the closures' own slots
 * and plan data, not copies, so one run can go through both: a batch, for one, tells calls apart by their identity.
 */
import { mayBeOpen } from "../../plan/output/results.js";
import type { Expr, Slot } from "../../plan/plan.js";
import { partsOf } from "../../plan/traverse.js";
import { WHOLE, type OtherKey, type View } from "../../runtime/output/view.js";
import type { Evaluate } from "../../runtime/run.js";
import { wireOf, type Closures, type InputGenerator } from "../closures/closures.js";
import { Declarations } from "./declarations.js";
import { Expressions } from "./expressions.js";
import { instantiate } from "./instantiate.js";
import { literal, objectLiteral, step } from "./literals.js";
import { writeObject } from "./objects.js";
import { CodeBlock } from "./program-text.js";

/** A wire with more parts than this is called and not written out, since aliases can select it any number of times. */
const MOST_PARTS_INLINED = 24;
const MOST_PARTS_OF_INPUT = 200;

export class LinkedFunction extends Declarations {
  block = new CodeBlock(this.program);
  private readonly linked: unknown[] = [];

  constructor(private closures?: Closures) {
    super(false);
  }

  /** The name by which the code can use an object of ours. */
  link(value: object | symbol, hint: string): string {
    return this.program.constant(value as object, hint, () => `linked[${this.linked.push(value) - 1}]`);
  }

  /**
   * Code for `view.get(key, WHOLE, other)`, where the variable `view` holds one with the same `fields` as `sample`, and
   * `frame` is its frame.
   */
  wireOf(sample: View, key: string, other?: OtherKey): string {
    const wire = wireOf(sample.fields?.get(key));
    const mayCycle = sample.frame.run.filling !== undefined;
    if (!wire || mayCycle || !isInlined(wire.expr, MOST_PARTS_INLINED, false)) {
      return `view.get(${literal(key)}, ${this.link(WHOLE, "whole")}, ${other ? this.link(other, "other") : "undefined"})`;
    }
    this.closures = wire.closures;
    return new Expressions(this, this.block, "frame").of(wire.expr, key);
  }

  /** Code for a plain object with these members. It uses a constructor, for the reason given in `support/young.ts`. */
  objectOf(members: readonly (readonly [key: string, code: string])[]): string {
    // To assign `__proto__` would set the prototype, and a frozen `Object.prototype` refuses `toString`.
    if (members.some(([key]) => key in Object.prototype)) return objectLiteral(members);
    const name = this.program.constant(members, "Result", () => {
      const parameters = members.map((_, position) => `member${position}`);
      const assignments = members.map(([key], position) => `this${step(key, false)} = ${parameters[position]!};`);
      return `Object.assign(function (${parameters.join(", ")}) { ${assignments.join(" ")} }, { prototype: Object.prototype })`;
    });
    return `new ${name}(${members.map(([, code]) => code).join(", ")})`;
  }

  /** Adds a block with the statements that `write` adds and then gives. What they declare is not known after it. */
  inBlock(write: () => string[]): void {
    const outer = this.block;
    const inner = (this.block = new CodeBlock(this.program, outer));
    const last = write();
    this.block = outer;
    for (const line of ["{", ...inner.lines, ...last, "}"]) outer.add(line);
  }

  finish(parameters: string, body: readonly string[]): unknown {
    this.program.addFunction(`run(${parameters})`, body);
    return instantiate(this.program.finish("run"), this.linked);
  }

  override functionOf(expr: Expr, hint: string): string {
    return this.link(this.closures!.of(expr), hint);
  }

  override recipeOf(slot: Slot): string {
    return this.link(this.closures!.recipeOf(slot), `${slot.name}_slot`);
  }

  override dataOf(data: object, hint: string): string {
    return this.link(data, hint);
  }
}

/** The function that builds the input of a call, unless that is large. */
export const generateInput: InputGenerator = (input, closures) => {
  if (input.kind !== "object" || !isInlined(input, MOST_PARTS_OF_INPUT, true)) return undefined;
  const code = new LinkedFunction(closures);
  const result = writeObject(input, code, code.block, "frame", (wait) => `return ${wait};`);
  return code.finish("frame", [...code.block.lines, `return ${result};`]) as Evaluate;
};

/** Whether it is small, and builds no list of rows, which the closures may be building too. */
function isInlined(wire: Expr, mostParts: number, mayBeObject: boolean): boolean {
  const parts = [wire];
  for (const part of parts) {
    const builds = part.kind === "mapping" || part.kind === "covered" || (part.kind === "object" && !mayBeObject);
    if (builds || mayBeOpen(part) || parts.length + partsOf(part).length > mostParts) return false;
    parts.push(...partsOf(part));
  }
  return true;
}
