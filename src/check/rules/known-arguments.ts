import { isInputObjectType, isListType, type GraphQLInputType } from "graphql";
import type { Access, Chain } from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import { chainsOf, termsOf, type Node } from "../../language/tree.js";
import { isArguments, type Arguments } from "../facts/argument-types.js";
import type { CheckContext } from "../context.js";

const MOST_LISTED = 8;
const READING = new Set<Node["kind"]>(["reference", "pipe", "call", "lookup"]);

/** Every argument and input field that a bridge reads is in the schema. */
export function knownArguments(context: CheckContext): void {
  const backedUp = new Set(context.wiring.nodes.flatMap(chainsOf).flatMap(termsWithAnotherSource));
  for (const { reference, key, type } of context.argumentTypes.badSteps) {
    if (isArguments(type)) reportArgument(context, reference, key, type, backedUp.has(reference));
    else reportInputField(context, reference, key, type);
  }
}

/** The terms of a chain that are followed by a fallback that reads something. */
function termsWithAnotherSource(chain: Chain): Node[] {
  return termsOf(chain).slice(0, chain.fallbacks.findLastIndex(({ value }) => READING.has(value.kind)) + 1);
}

function reportArgument(
  context: CheckContext,
  reference: Access,
  key: string,
  { operation, types }: Arguments,
  isBackedUp: boolean,
): void {
  const { wiring } = context;
  // In a classic file, a misspelt handle reads as an argument.
  const handles = context.isClassic(reference) ? wiring.handlesOf(wiring.blockOf(reference)) : [];
  const suggestion = context.suggest(key, () => [
    ...types.keys(),
    ...handles.map(({ declaration }) => declaration.handle),
  ]);
  const cause = `${operation} has no argument ${quote(key)}`;
  if (isBackedUp && !suggestion) {
    context.report("absent-argument", reference, `${cause}, so the next source is always used. ${listing(types)}`);
  } else {
    context.report("unknown-argument", reference, `${cause}. ${suggestion || listing(types)}`);
  }
}

function reportInputField(context: CheckContext, reference: Access, key: string, type: GraphQLInputType): void {
  let cure = "Read the value whole.";
  if (isListType(type)) cure = "It is a list: map it, or take an element with [0].";
  if (isInputObjectType(type)) {
    const schema = context.schema!;
    const upstream = schema.renames.keyOf(type.name, key);
    if (upstream !== key) {
      const message = `${type.name}.${key} is renamed, so wires see it as ${quote(upstream)}. Read that name.`;
      return context.report("unknown-input-field", reference, message);
    }
    cure = context.suggest(key, () => schema.inputMembersOf(type).keys()) || "Add it to the schema.";
  }
  context.report(
    "unknown-input-field",
    reference,
    `The input type ${String(type)} has no field ${quote(key)}. ${cure}`,
  );
}

function listing(types: Map<string, unknown>): string {
  if (types.size === 0) return "It takes none.";
  return types.size > MOST_LISTED ? "Add it to the schema." : `It takes ${[...types.keys()].map(quote).join(", ")}.`;
}
