import { getNamedType, isLeafType } from "graphql";
import type * as ast from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import { childrenOf, termsOf, type Node } from "../../language/tree.js";
import type { Planned } from "../../plan/document-plan.js";
import { relativeWritings, writesOf } from "../../plan/expressions/objects.js";
import { resultsOf } from "../../plan/output/results.js";
import type { Expr } from "../../plan/plan.js";
import { forcesAndOutputOf, nextAfter, partsOf } from "../../plan/traverse.js";
import { entryOf } from "../../support/collections.js";
import type { CheckContext } from "../context.js";
import { reach, reverse } from "../facts/graph.js";
import type { HandleCall, WiringIndex } from "../facts/wiring.js";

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
  const mutations = [...bodies];
  const facts = new Map<ast.Body, ReturnType<typeof findCertain>>();
  for (const body of bodies) {
    facts.set(body, findCertain(body, wiring));
    for (const define of facts.get(body)!.selectedDefines) bodies.add(define);
  }
  // A file in the long spelling must not be kept from starting by a guess. So a call that is not known to write gets
  // only a note if it is doubtful, or if its define is only a branch, as in `o <- i.go ? save : null`.
  const plain = reach(mutations, (body) =>
    context.isShort(body) ? (facts.get(body)?.selectedDefines ?? []) : definesWiredWhole(body, wiring),
  );
  for (const [body, { certain }] of facts) {
    const calls = callsIn.get(body) ?? [];
    const writes = likelyWrites(calls, certain, body, context);
    const doubtful = writes.length === 0 || context.isShort(body) ? undefined : findDoubtful(calls, body, wiring);
    for (const call of writes) {
      const isKnown = context.inputs.callsOf(call.node).some((one) => one.writes === "yes");
      report(context, call, !isKnown && (!plain.has(body) || doubtful?.has(call.node) === true));
    }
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

/**
 * What runs whatever is selected: forces and root wires. Where a root wire gives a mapping or a define, the client
 * selects among its fields too, so only the mapping's list is certain, and the define is checked as the bridge is.
 */
function findCertain(body: ast.Body, wiring: WiringIndex): { certain: Set<Planned>; selectedDefines: ast.Define[] } {
  const { forces, output } = forcesAndOutputOf(wiring.plan.results.get(body)!);
  const forced = forces.map(({ value }) => value);
  const terms = certainIn(output);
  const forcedFrames = new Set(forced.map((value) => value.kind === "define" && value.frame.slot));
  const selectedDefines = terms.flatMap((term) => {
    const line = term.kind === "define" && !forcedFrames.has(term.frame.slot) && wiring.plan.nodeOf(term.frame.slot);
    return line ? (wiring.bodyBehind(wiring.handles.get(line as ast.With)!) as ast.Define) : [];
  });
  return { certain: reach<Planned>([...forced, ...terms], nextInBlock), selectedDefines };
}

/** The parts of a value that are evaluated even if none of its fields is selected. */
function certainIn(value: Expr): Expr[] {
  if (value.kind === "mapping") return [value.rows, ...certainIn(value.element)];
  if (value.kind === "object")
    return value.entries.flatMap((entry) =>
      entry.action === "set" && entry.path.length === 0 ? certainIn(entry.value) : [],
    );
  const results = new Set(resultsOf(value));
  return results.size === 0 ? [value] : partsOf(value).flatMap((part) => (results.has(part) ? certainIn(part) : part));
}

/** Stops at an instance of a define, and doesn't enter its body. */
function nextInBlock(item: Planned): Planned[] {
  const isInstance = item.kind === "within" && item.frame.kind === "read" && "arguments" in item.frame.slot;
  return item.kind === "define" || isInstance ? [item.frame] : nextAfter(item);
}

/**
 * Of the calls that depend on the selection, those that don't look like reads made for the reply. Reads are
 * GETs, and calls that take their input from a call that is certain. If all look like reads, one must be the write.
 */
function likelyWrites(calls: HandleCall[], certain: Set<Planned>, body: ast.Body, context: CheckContext): HandleCall[] {
  const { plan } = context.wiring;
  const isAmong = (items: Set<Planned>, node: HandleCall["node"]): boolean =>
    plan.plannedFor(node).some((item) => items.has(item));
  const sure = calls.flatMap(({ node }) => plan.plannedFor(node)).filter((item) => certain.has(item));
  const followUps = reach(sure, reverse(reach<Planned>([plan.results.get(body)!], nextInBlock), nextInBlock));
  const unsure = calls.filter(({ node }) => !isAmong(certain, node));
  const writes = unsure.filter(({ node }) => {
    const answers = context.inputs.callsOf(node).flatMap((call) => call.writes ?? []);
    return answers.length > 0 ? answers.some((answer) => answer !== "no") : !isAmong(followUps, node);
  });
  return writes.length === 0 && sure.length === 0 ? unsure : writes;
}

function rootTermsOf(body: ast.Body, wiring: WiringIndex): (ast.Term | ast.Control)[] {
  const rootWires = writesOf(wiring.resultOf(body)).filter(({ path }) => path.length === 0);
  return rootWires.flatMap(({ statement }) => (statement.kind === "wire" ? termsOf(statement.value) : []));
}

function definesWiredWhole(body: ast.Body, wiring: WiringIndex): ast.Body[] {
  return rootTermsOf(body, wiring).flatMap((term) => {
    const meaning = term.kind === "reference" && term.steps.length === 0 && wiring.handleOf(term.name)?.meaning;
    return meaning && meaning.kind === "define" ? [meaning.define] : [];
  });
}

/** The calls that a force or a root wire leads to by name, or that come after such a call. They may well be reads. */
function findDoubtful(calls: HandleCall[], body: ast.Body, wiring: WiringIndex): Set<Node> {
  const namedBy = (node: Node): readonly Node[] => {
    if (node.kind === "with") return wiring.handles.get(node)!.meaning ? wiring.handles.get(node)!.writings : [];
    if (node.kind === "pipe") return [node.source, ...(wiring.handleOf(node.handle)?.writings ?? [])];
    if (node.kind === "mapping") return [node.source, ...relativeWritings(node.body)];
    if (node.kind !== "force" && node.kind !== "reference") return childrenOf(node);
    const declaration = wiring.declarationOf(node.kind === "force" ? node.target : node.name);
    return declaration ? [declaration.kind === "mapping" ? declaration.source : declaration] : [];
  };
  const rootTerms = rootTermsOf(body, wiring).map((term) => (term.kind === "mapping" ? term.source : term));
  const roots = [...body.body.filter(({ kind }) => kind === "force"), ...rootTerms];
  const underRoots = reach<Node>(roots, namedBy);
  const first = calls.map(({ node }) => node).filter((node) => underRoots.has(node));
  return reach<Node>(first, reverse(reach<Node>([...roots, ...wiring.resultOf(body)], namedBy), namedBy));
}

function report(context: CheckContext, { node, handle }: HandleCall, isNote: boolean): void {
  const { name, handle: handleName } = handle.declaration;
  let cure = `Add ${quote(`force ${handleName}`)}.`;
  if (node.kind === "pipe") cure = "Give the pipe an alias, and force that.";
  if (handle.call) cure = "Give the call an alias, and force that.";
  if (context.wiring.isInMapping(node)) cure = "Give the mapping an alias, and force that.";
  if (context.isClassic(node)) cure = 'Write "<-!" on a wire that reads it.';
  const cause = `This mutation skips ${quote(name)} if the client selects wired fields and none of them reads it.`;
  context.report("unforced-mutation", node, `${cause} ${cure}`, { severity: isNote ? "info" : undefined });
}
