import { quote } from "../../language/problem.js";
import type * as ast from "../../language/ast.js";
import { ingredientsOf } from "../../plan/analysis/analyse.js";
import type { Planned } from "../../plan/document-plan.js";
import type { Expr } from "../../plan/plan.js";
import { forcesAndOutputOf, nextAfter } from "../../plan/traverse.js";
import type { CheckContext } from "../context.js";
import { reach } from "../facts/graph.js";

/**
 * No write of a mutation is answered from the cache. One that is forced or is the root wire is always sent. One that
 * fetches a token is cached on purpose. That leaves those that fields of the output read, which get a warning, and
 * those that feed another call, which may be look-ups and get a note.
 */
export function cachedWrites(context: CheckContext): void {
  const { wiring, inputs } = context;
  const cached = inputs.all.filter(({ writes, isCached = "no" }) => writes !== "no" && isCached !== "no");
  if (cached.length === 0) return;
  const mutations = context.mutations();
  const bodies = [...reach<ast.Body>(mutations, (body) => wiring.bodiesUsedBy(body))];
  const { results } = wiring.plan;
  const forces = bodies.flatMap((body) => (body.kind === "tool" ? [] : forcesAndOutputOf(results.get(body)!).forces));
  const outputs = mutations.map((bridge) => results.get(bridge)!);
  const rootWires = outputs.flatMap((result) =>
    forcesAndOutputOf(result).output.entries.filter(({ path }) => path.length === 0),
  );
  const sent = callsIn([...forces, ...rootWires].map(({ value }) => value));
  const shown = callsIn(outputs);
  const used = reach<Planned>(outputs, (item) => nextBesideCredentials(item, context));

  for (const { node, handle, writes, isCached, description } of cached) {
    const isAmong = (items: Set<Planned>): boolean => wiring.plan.plannedFor(node).some((item) => items.has(item));
    if (!(isAmong(shown) || isAmong(used)) || isAmong(sent)) continue;
    const { name, handle: handleName } = handle.declaration;
    const cause = `This mutation's call of ${quote(name)} is cached, so a second one gets the first's reply and writes nothing.`;
    const canForce = node.kind === "with" && !wiring.isInMapping(node) && !context.isClassic(node);
    const { uncache } = description.cures;
    const force = handle.call ? "Give the call an alias and force that" : `Add ${quote(`force ${handleName}`)}`;
    const cure = canForce ? `${force}, or ${uncache}.` : `For this call, ${uncache}.`;
    const severity = isAmong(shown) && writes === "yes" && isCached === "yes" ? "warning" : "info";
    context.report("cached-write", node, `${cause} ${cure}`, { severity });
  }
}

/** The reads that the values are made of, with their slots. */
function callsIn(values: Expr[]): Set<Planned> {
  const reads = [...reach(values, ingredientsOf)].filter((expr) => expr.kind === "read");
  return new Set(reads.flatMap((read) => [read, read.slot]));
}

/**
 * What a value needs, less what a tool is given as a header or a token: the call that fetches a credential is no
 * write. What a tool block reads is the same for all its calls, so that is taken for a credential too.
 */
function nextBesideCredentials(item: Planned, { inputs }: CheckContext): Planned[] {
  const frame = item.kind === "within" && item.frame.kind === "read" ? item.frame.slot : undefined;
  if (frame?.kind === "frame" && !frame.arguments && frame.parentHops === undefined) return [];
  if (item.kind !== "call") return nextAfter(item);
  const { entries } = forcesAndOutputOf(item.value).output;
  const settings = inputs.bySlot.get(item)?.description.inputs;
  return entries.flatMap(({ path: [key = ""], value }) =>
    settings?.[key]?.kind === "headers" || /token/i.test(String(key)) ? [] : value,
  );
}
