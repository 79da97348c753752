import { isInputObjectType } from "graphql";
import type * as ast from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import { chainsOf, isGuarded, loneObjectOf, startOf, termsOf, walk, type Node } from "../../language/tree.js";
import { memberAt } from "../../plan/analysis/wired-object.js";
import { isRecord } from "../../support/keys.js";
import { isArguments } from "../facts/argument-types.js";
import type { CheckContext } from "../context.js";
import { isPerElement, type Reader, type ToolCall } from "../facts/tool-input.js";
import { writesOf } from "../../plan/expressions/objects.js";

/** Wires allow for what a call's settings do to its result: it may be null, be an envelope, or fail on a 404. */
export function resultsOfCalls(context: CheckContext): void {
  const { guarded, skipping } = surroundingsOfReads(context);
  for (const call of context.inputs.all) {
    const unguarded = call.readers.filter((read) => !guarded.has(read));
    const skip = unguarded.find((read) => skipping.has(read));
    checkNullResult(context, call, unguarded);
    checkEnvelopeKeys(context, call);
    if (skip) checkSkip(context, call, skip);
  }
}

/** `guarded` have a `?.`, or are under a `catch` or behind a test of their own handle. `skipping` fall back on `continue` or `break`. */
function surroundingsOfReads({ wiring }: CheckContext): { guarded: Set<Node>; skipping: Set<Node> } {
  const guarded = new Set<Node>();
  const skipping = new Set<Node>();
  const guardBy = (test: Node, nodes: Node[]): void => {
    const tested = new Set<number>();
    walk([test], (node) => node.kind === "reference" && node.steps.length === 0 && tested.add(node.name.binding));
    if (tested.size > 0)
      walk(nodes, (node) => node.kind === "reference" && tested.has(node.name.binding) && guarded.add(node));
  };
  for (const node of wiring.nodes) {
    if (node.kind === "ternary") guardBy(node.condition, [node.whenTrue, node.whenFalse]);
    if (node.kind === "binary" && node.operator === "and") guardBy(node.left, [node.right]);
    if ("steps" in node && isGuarded(node)) guarded.add(startOf(node));
    for (const chain of chainsOf(node)) {
      const { first } = chain;
      if (chain.catch) walk(termsOf(chain), (inner) => guarded.add(inner));
      if (termsOf(chain).some((term) => "level" in term)) skipping.add("steps" in first ? startOf(first) : first);
    }
  }
  return { guarded, skipping };
}

function textOf(read: Reader): string {
  return read.kind === "call" ? `${read.callee.name}(…)` : read.name.text;
}

function checkNullResult(context: CheckContext, { nullingSetting: setting }: ToolCall, reads: Reader[]): void {
  const read = reads.find(({ steps }) => steps.length > 0);
  if (!read || !setting || context.isClassic(read)) return;
  const text = textOf(read);
  const cause = `With ${quote(setting)}, ${quote(text)} may be null, and then each wire that reads a key of it fails.`;
  const { key } = read.steps[0]!;
  const test = read.kind === "call" ? `${text}?.${key}` : `${text} ? ${text}.${key} : null`;
  const whole = `${context.isShort(read) ? "output" : "o"} <- ${text}`;
  const cure = `To pass the null on, wire it whole, as in ${quote(whole)}. For one field, write ${quote(test)}.`;
  context.report("read-of-null", read, `${cause} ${cure}`);
}

function checkEnvelopeKeys(context: CheckContext, { envelopeKeys: keys, readers }: ToolCall): void {
  if (!keys) return;
  for (const read of readers) {
    const [step] = read.steps;
    if (!step || keys.includes(step.key)) continue;
    const cause = `${quote(textOf(read))} gives an envelope, which has only the keys ${keys.join(", ")}.`;
    context.report("outside-envelope", read, `${cause} Read ${quote(`${textOf(read)}.${keys.at(-1)!}.${step.key}`)}.`);
  }
}

function checkSkip(context: CheckContext, call: ToolCall, read: Reader): void {
  const blocks = call.handle.meaning?.kind === "tool" ? call.handle.meaning.blocks : [];
  if (!call.failsIfNotFound || !isPerElement(call, context.wiring)) return;
  if (blocks.some(({ body }) => body.some(({ kind }) => kind === "onError"))) return;
  const cause = `A 404 from ${quote(textOf(read))} is a failure, not a missing value, so it doesn't skip the element.`;
  const cure = `${call.description.cures.notFound} and read it with "?.", or add "catch continue".`;
  context.report("unskipped-failure", read, `${cause} ${cure}`);
}

/** A mapping over anything but a list gives `[]`, with no error. */
export function mappedValues(context: CheckContext): void {
  const { inputs, wiring } = context;
  const enveloped = new Set<Node>(inputs.all.flatMap(({ envelopeKeys, readers }) => (envelopeKeys ? readers : [])));
  for (const node of wiring.nodes) {
    if (node.kind !== "mapping" || context.isClassic(node)) continue;
    const { source } = node;
    const isEnvelope = "steps" in source && source.steps.length === 0 && enveloped.has(source);
    if (!isEnvelope && !isObject(context, source)) continue;
    const cause = "This is an object, and a mapping over an object gives an empty list.";
    const cure = 'Map the list inside it, or pipe it through "std.arr.toArray" to get a list of one.';
    context.report("mapping-over-object", source, `${cause} ${cure}`);
  }
}

function isObject({ argumentTypes, library, wiring }: CheckContext, source: ast.Expression): boolean {
  const type = argumentTypes.typeOf(source);
  if (type) return isArguments(type) || isInputObjectType(type);
  if (source.kind === "literal") return source.json.startsWith("{");
  if (source.kind !== "reference" && source.kind !== "call") return source.kind === "object";
  const handle = wiring.handleReadBy(source);
  const [name, ...path] = source.steps.map(({ key }) => key);
  const json = name && handle?.declaration.source === "const" && library.consts.get(name)?.json;
  if (json) return isRecord(memberAt(JSON.parse(json), path));
  const meaning = name === undefined && handle?.meaning;
  const writes = meaning && meaning.kind === "define" ? writesOf(wiring.resultOf(meaning.define)) : [];
  return (
    writes.length > 0 &&
    writes.every(({ path, statement }) =>
      path.length === 0 ? loneObjectOf(statement.value) : typeof path[0] === "string",
    )
  );
}
