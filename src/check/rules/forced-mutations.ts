import { getNamedType, isLeafType } from "graphql";
import type * as ast from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import { termsOf } from "../../language/tree.js";
import { entryOf } from "../../support/collections.js";
import type { CheckContext } from "../context.js";
import { reach, reverse } from "../facts/graph.js";
import type { HandleCall, WiringNode, WiringIndex } from "../facts/wiring.js";
import { writesOf } from "../facts/writes.js";

/** What a mutation does doesn't depend on which of its fields the client selects. */
export function forcedMutations(context: CheckContext): void {
  const { schema, wiring } = context;
  const bodies = new Set<ast.Body>();
  for (const bridge of context.mutations()) {
    const field = schema?.fieldOf(bridge);
    // A scalar has no selection: all its wires run.
    if (!(field && isLeafType(getNamedType(field.type)))) bodies.add(bridge);
  }

  const callsIn = new Map<ast.Body, HandleCall[]>();
  for (const call of roundTrips(context)) entryOf(callsIn, wiring.blockOf(call.node), () => []).push(call);
  for (const body of bodies) {
    const { certain, selectedDefines } = findCertain(body, wiring);
    for (const define of selectedDefines) bodies.add(define);
    for (const call of likelyWrites(callsIn.get(body) ?? [], certain, body, context)) report(context, call);
  }
}

/** The calls that may change something: all but those of `sync` tools, and of defines that hold no others. */
function roundTrips(context: CheckContext): HandleCall[] {
  const { wiring } = context;
  const calls = wiring.calls().filter(({ handle }) => !context.functionOf(handle)?.bridge?.sync);
  const callers = calls.filter(({ handle }) => handle.meaning?.kind === "tool").map(({ node }) => wiring.blockOf(node));
  const usersOf = reverse(wiring.bodies, (body) => wiring.bodiesUsedBy(body));
  const calling = reach(callers, usersOf);
  return calls.filter(({ handle: { meaning } }) => meaning?.kind !== "define" || calling.has(meaning.define));
}

/** What runs whatever is selected: forces and root wires. The selection goes on into a root wire's mapping or define. */
function findCertain(body: ast.Body, wiring: WiringIndex): { certain: Set<WiringNode>; selectedDefines: ast.Define[] } {
  const forces = body.body.filter((line) => line.kind === "force");
  const forced = new Set(forces.map(({ target }) => target.binding));
  const roots: WiringNode[] = [...forces];
  const selectedDefines: ast.Define[] = [];
  for (const { statement, path } of writesOf(wiring.resultOf(body))) {
    if (statement.kind !== "wire" || path.length > 0) continue;
    for (const term of termsOf(statement.value)) {
      roots.push(term.kind === "mapping" ? term.source : term);
      if (term.kind !== "reference" || term.steps.length > 0 || forced.has(term.name.binding)) continue;
      const meaning = wiring.handleOf(term.name)?.meaning;
      if (meaning?.kind === "define") selectedDefines.push(meaning.define);
    }
  }
  return { certain: reach(roots, wiring.needs), selectedDefines };
}

/**
 * Of the calls that depend on the selection, those that don't look like reads made for the reply. Reads are
 * GETs, and calls that take their input from a call that is certain. If all look like reads, one must be the write.
 */
function likelyWrites(
  calls: HandleCall[],
  certain: Set<WiringNode>,
  body: ast.Body,
  context: CheckContext,
): HandleCall[] {
  const { needs } = context.wiring;
  const sure = calls.map(({ node }) => node).filter((node) => certain.has(node));
  const followUps = reach<WiringNode>(sure, reverse(reach<WiringNode>([body], needs), needs));
  const unsure = calls.filter(({ node }) => !certain.has(node));
  const writes = unsure.filter(({ node, handle }) => {
    const { hasBaseUrl, mayWrite } = context.httpSettingsOf(handle);
    return mayWrite ?? !(hasBaseUrl || followUps.has(node));
  });
  return writes.length === 0 && sure.length === 0 ? unsure : writes;
}

function report(context: CheckContext, { node, handle }: HandleCall): void {
  const { name, handle: handleName } = handle.declaration;
  let cure = `Add ${quote(`force ${handleName}`)}.`;
  if (node.kind === "pipe") cure = "Give the pipe an alias, and force that.";
  if (context.wiring.isInMapping(node)) cure = "Give the mapping an alias, and force that.";
  if (context.isClassic(node)) cure = 'Write "<-!" on a wire that reads it.';
  const cause = `This mutation skips ${quote(name)} if the client selects wired fields and none of them reads it.`;
  context.report("unforced-mutation", node, `${cause} ${cure}`);
}
