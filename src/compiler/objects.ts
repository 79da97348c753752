import { awaitedBy } from "../plan/awaited.js";
import type { Entry, ObjectExpr } from "../plan/plan.js";
import { shapeOf, type Shape } from "../plan/shape.js";
import { mayHalt } from "../plan/traverse.js";
import { MOST_PARTS_RETRIED } from "../runtime/many-parts.js";
import type { Block } from "./block.js";
import type { Declarations } from "./declarations.js";
import { Expressions, haltsOnlyIfUnusual } from "./expressions.js";
import { objectLiteral } from "./literals.js";

/** Writes the wires of an object, and gives the code of its outcome. `leave` is the statement that gives a wait instead. */
export function writeObject(
  object: ObjectExpr,
  declarations: Declarations,
  block: Block,
  frame: string,
  leave: (wait: string) => string,
): string {
  const { entries } = object;
  const { listing } = declarations;
  const finish = (...args: string[]): string =>
    `${listing.use("finishObject")}(${[frame, declarations.blueprintOf(object), ...args].join(", ")})`;
  if (entries.length > MOST_PARTS_RETRIED) {
    const values = entries.map(({ value }) => value);
    const wires = declarations.functionsOf(entries, values, (position) => hintOf(entries[position]!));
    return finish(`${wires}.map((wire) => wire(${frame}))`, wires);
  }

  const shape = shapeOf(object);
  const halting = entries.filter(({ value }) => mayHalt(value));
  const flag =
    shape && halting.some(({ value }) => haltsOnlyIfUnusual(value))
      ? block.declare("let", "unusual", "false")
      : undefined;
  const expressions = new Expressions(declarations, block, frame, flag);
  const awaited = (declarations.mayCycle ? [] : awaitedBy(object)).map((read) =>
    expressions.variableOf(read, "source"),
  );
  // The last is the likeliest to depend on the others.
  for (const source of awaited.reverse())
    block.add(`if (${source} instanceof ${listing.use("Pending")}) ${leave(source)}`);

  const values = entries.map((entry) => expressions.variableOf(entry.value, hintOf(entry)));
  if (!shape) return finish(`[${values.join(", ")}]`);
  if (halting.length === 0) return literalOf(shape, values);
  const testsOf = (isFlagged: boolean): string[] =>
    entries.flatMap(({ value }, position) =>
      mayHalt(value) && haltsOnlyIfUnusual(value) === isFlagged ? expressions.isHalt(values[position]!) : [],
    );
  const tests = [...testsOf(false), ...(flag ? [`(${flag} && (${testsOf(true).join(" || ")}))`] : [])];
  const isHalted = block.declare("const", "isHalted", tests.join(" || "));
  return `${isHalted} ? ${finish(`[${values.join(", ")}]`)} : ${literalOf(shape, values)}`;
}

function hintOf({ path }: Entry): string {
  return path.join("_") || "whole";
}

function literalOf(shape: Shape, values: readonly string[]): string {
  return objectLiteral(
    [...shape].map(([key, member]) => [key, typeof member === "number" ? values[member]! : literalOf(member, values)]),
  );
}
