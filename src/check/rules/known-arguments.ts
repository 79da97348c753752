import { isInputObjectType, isListType } from "graphql";
import { quote } from "../../language/problem.js";
import { isArguments } from "../argument-types.js";
import type { Context } from "../context.js";

const MOST_LISTED = 8;

/** Every argument and input field that a bridge reads is in the schema. */
export function knownArguments(context: Context): void {
  for (const { reference, key, type } of context.argumentTypes.badSteps) {
    if (isArguments(type)) {
      const cure = context.suggest(key, () => type.types.keys()) || listing(type.types);
      context.report("unknown-argument", reference, `${type.operation} has no argument ${quote(key)}. ${cure}`);
      continue;
    }
    let cure = "Read the value whole.";
    if (isListType(type)) cure = "It is a list: map it, or take an element with [0].";
    if (isInputObjectType(type)) {
      cure = context.suggest(key, () => Object.keys(type.getFields())) || "Add it to the schema.";
    }
    const cause = `The input type ${String(type)} has no field ${quote(key)}.`;
    context.report("unknown-input-field", reference, `${cause} ${cure}`);
  }
}

function listing(types: Map<string, unknown>): string {
  if (types.size === 0) return "It takes none.";
  return types.size > MOST_LISTED ? "Add it to the schema." : `It takes ${[...types.keys()].map(quote).join(", ")}.`;
}
