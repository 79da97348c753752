import { awaitedBy } from "../../plan/analysis/awaited.js";
import { isFixed, treeOf, type OutputNode } from "../../plan/output/tree.js";
import type { ObjectExpr } from "../../plan/plan.js";
import { mayHalt } from "../../plan/traverse.js";
import { MOST_PARTS_RETRIED } from "../../runtime/scheduler/many-parts.js";
import type { Declarations } from "./declarations.js";
import { Expressions, haltsOnlyIfUnusual } from "./expressions.js";
import { hintOf, type CodeBlock } from "./program-text.js";
import { objectLiteral } from "./literals.js";

/** Writes the wires of an object, and gives the code of its outcome. `leave` is the statement that gives a wait instead. */
export function writeObject(
  object: ObjectExpr,
  declarations: Declarations,
  block: CodeBlock,
  frame: string,
  leave: (wait: string) => string,
): string {
  const { entries } = object;
  const { program } = declarations;
  const finish = (...args: string[]): string =>
    `${program.use("finishObject")}(${[frame, declarations.blueprintOf(object), ...args].join(", ")})`;
  if (entries.length > MOST_PARTS_RETRIED) {
    const wires = declarations.wiresOf(object);
    return finish(`${wires}.map((wire) => wire(${frame}))`, wires);
  }

  const root = treeOf(object);
  const isLiteral = isFixed(root);
  const halting = entries.filter(({ value }) => mayHalt(value));
  const flag =
    isLiteral && halting.some(({ value }) => haltsOnlyIfUnusual(value))
      ? block.declare("let", "unusual", "false")
      : undefined;
  const expressions = new Expressions(declarations, block, frame, flag);
  const awaited = (declarations.mayCycle ? [] : awaitedBy(object)).map((read) =>
    expressions.variableOf(read, "source"),
  );
  // The last slot is the likeliest to need the others, so waiting for it saves the most attempts.
  for (const source of awaited.reverse())
    block.add(`if (${source} instanceof ${program.use("Pending")}) ${leave(source)}`);

  const values = entries.map((entry) => expressions.variableOf(entry.value, hintOf(entry.path)));
  if (!isLiteral) return finish(`[${values.join(", ")}]`);
  if (halting.length === 0) return literalOf(root, values);
  const testsOf = (isFlagged: boolean): string[] =>
    entries.flatMap(({ value }, position) =>
      mayHalt(value) && haltsOnlyIfUnusual(value) === isFlagged ? expressions.isHalt(values[position]!) : [],
    );
  const tests = [...testsOf(false), ...(flag ? [`(${flag} && (${testsOf(true).join(" || ")}))`] : [])];
  const isHalted = block.declare("const", "isHalted", tests.join(" || "));
  return `${isHalted} ? ${finish(`[${values.join(", ")}]`)} : ${literalOf(root, values)}`;
}

function literalOf({ children }: OutputNode, values: readonly string[]): string {
  const codeOf = (child: OutputNode): string =>
    child.soleWire ? values[child.soleWire.position]! : literalOf(child, values);
  return objectLiteral([...children].map(([key, child]) => [key, codeOf(child)]));
}
