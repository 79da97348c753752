import { quote } from "../../language/problem.js";
import { termsOf } from "../../language/tree.js";
import type { CheckContext } from "../context.js";
import { describeArgument, traceArguments, traceContext } from "../facts/argument-flow.js";

/**
 * No client chooses which key of the context is read, as in `context[input.name]`: the context holds credentials.
 * A part of it, as in `context.labels[input.name]`, may be a table that is meant for this, and gets a note.
 */
export function argumentsInKeys(context: CheckContext): void {
  const lookups = context.wiring.nodes.filter((node) => node.kind === "lookup");
  const tables = traceContext(
    lookups.map(({ base }) => base),
    context,
  );
  const inContext = lookups.filter(({ base }) => tables.has(base));
  const origins = traceArguments(
    inContext.flatMap(({ key }) => termsOf(key)),
    context,
  );
  for (const lookup of inContext) {
    const origin = termsOf(lookup.key)
      .map((term) => origins.get(term))
      .find(Boolean);
    if (!origin) continue;
    const keys = tables.get(lookup.base)!;
    const cause = `${describeArgument(origin)} picks a key of ${quote(["context", ...keys].join("."))}, so a client can have any of its values read.`;
    const cure = "Make the argument an enum, or look the key up in a const first.";
    context.report("argument-in-context-key", lookup, `${cause} ${cure}`, {
      severity: keys.length === 0 ? "warning" : "info",
    });
  }
}
