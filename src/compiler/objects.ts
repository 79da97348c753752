import type { Entry, ObjectExpr } from "../plan/plan.js";
import { shapeOf, type Shape } from "../plan/shape.js";
import { MOST_WIRES_RETRIED } from "../runtime/objects.js";
import { awaitedBy } from "./awaited.js";
import { mayHalt, type Expressions } from "./expressions.js";
import { objectLiteral } from "./literals.js";

/** The body of an object's function, which may return early. Gives the code of what it returns last. */
export function writeObject(object: ObjectExpr, expressions: Expressions): string {
  const { declarations, block, frame } = expressions;
  const { entries } = object;
  if (entries.length > MOST_WIRES_RETRIED) {
    const values = entries.map(({ value }) => value);
    const wires = declarations.functionsOf(entries, values, (position) => hintOf(entries[position]!));
    const outcomes = `${wires}.map((wire) => wire(${frame}))`;
    return expressions.call("finishObject", frame, declarations.blueprintOf(object), outcomes, wires);
  }

  const awaited = (declarations.mayCycle ? [] : awaitedBy(object)).map((read) =>
    expressions.variableOf(read, "source"),
  );
  // The last is the likeliest to depend on the others.
  for (const source of awaited.reverse()) {
    block.add(`if (${source} instanceof ${declarations.listing.use("Pending")}) return ${source};`);
  }
  const values = entries.map((entry) => expressions.variableOf(entry.value, hintOf(entry)));
  const general = (): string =>
    expressions.call("finishObject", frame, declarations.blueprintOf(object), `[${values.join(", ")}]`);
  const shape = shapeOf(object);
  if (!shape) return general();
  const halts = values
    .filter((_, position) => mayHalt(entries[position]!.value))
    .map((value) => expressions.isHalt(value));
  if (halts.length > 0) block.add(`if (${halts.join(" || ")}) return ${general()};`);
  return literalOf(shape, values);
}

function hintOf({ path }: Entry): string {
  return path.join("_") || "whole";
}

function literalOf(shape: Shape, values: readonly string[]): string {
  return objectLiteral(
    [...shape].map(([key, member]) => [key, typeof member === "number" ? values[member]! : literalOf(member, values)]),
  );
}
