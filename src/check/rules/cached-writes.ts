import type * as ast from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import { entryOf } from "../../support/collections.js";
import type { CheckContext } from "../context.js";
import { reach } from "../facts/graph.js";
import { CACHE_CURE, cachesWrite, isCredentialPath, mayBeHttpCall } from "../http-call.js";
import type { Handle, WiringNode, WiringIndex } from "../facts/wiring.js";
import { writesOf } from "../facts/writes.js";

/**
 * No write of a mutation is answered from the cache. One that is forced or is the root wire is always sent. One that
 * fetches a token is cached on purpose. That leaves those that fields of the output read, which get a warning, and
 * those that feed another call, which may be look-ups and get a note.
 */
export function cachedWrites(context: CheckContext): void {
  const { wiring, inputs } = context;
  const cached = inputs.all.filter((input) => mayBeHttpCall(context, input.handle) && cachesWrite(input) !== "no");
  if (cached.length === 0) return;
  const mutations = context.mutations();
  const bodies = [...reach<ast.Body>(mutations, (body) => wiring.bodiesUsedBy(body))];
  const forces = bodies.flatMap(({ body }) => body.filter((line) => line.kind === "force"));
  const rootWires = mutations
    .flatMap((bridge) => writesOf(wiring.resultOf(bridge)))
    .flatMap(({ statement, path }) => (path.length === 0 ? statement : []));
  const sourcesOf = sourcesIn(wiring);
  const sent = reach<WiringNode>([...rootWires, ...forces], sourcesOf);
  const shown = reach<WiringNode>(mutations, sourcesOf);
  const used = reach<WiringNode>(mutations, (part) => needsBesideCredentials(part, wiring));

  for (const input of cached) {
    const { node, handle } = input;
    if (!(shown.has(node) || used.has(node)) || sent.has(node)) continue;
    const { name, handle: handleName } = handle.declaration;
    const cause = `This mutation's call of ${quote(name)} is cached, so a second one gets the first's reply and writes nothing.`;
    const canForce = node.kind === "with" && !wiring.isInMapping(node) && !context.isClassic(node);
    const cure = canForce ? `Add ${quote(`force ${handleName}`)}, or ${CACHE_CURE}.` : `For this call, ${CACHE_CURE}.`;
    const severity = shown.has(node) && cachesWrite(input) === "yes" ? "warning" : "info";
    context.report("cached-write", node, `${cause} ${cure}`, { severity });
  }
}

/** What a tool block reads is the same for all its calls, and is taken for a credential too. */
function needsBesideCredentials(part: WiringNode, wiring: WiringIndex): readonly WiringNode[] {
  if (part.kind !== "handle" || part.meaning?.kind !== "tool") return wiring.needsAcrossBlocks(part);
  return writesOf(part.writings).flatMap(({ statement, path }) =>
    isCredentialPath(path.map(String)) ? [] : statement,
  );
}

/**
 * What a value is made of, as `markEffects` follows it: as `WiringIndex.needs`, but into the input of a tool only by a pipe,
 * and into that of a define only for a key that is read.
 */
function sourcesIn(wiring: WiringIndex): (part: WiringNode) => readonly WiringNode[] {
  const callers = new Map<ast.Body, Handle[]>();
  for (const handle of wiring.handles.values()) {
    if (handle.meaning?.kind === "define") entryOf(callers, handle.meaning.define, () => []).push(handle);
  }
  return (part) => {
    if (part.kind === "pipe") return [part.source];
    if (part.kind === "with") {
      const { meaning } = wiring.handles.get(part)!;
      return meaning?.kind === "define" ? [meaning.define] : [];
    }
    if (part.kind !== "reference" || wiring.handleOf(part.name)?.declaration.source !== "input")
      return wiring.needs(part);
    const key = part.steps[0]?.key;
    return (callers.get(wiring.blockOf(part)) ?? [])
      .flatMap(({ writings }) => writesOf(writings))
      .flatMap(({ statement, path }) => (key === undefined || (path[0] ?? key) === key ? statement : []));
  };
}
