import type { Bridge, BridgeDocument } from "../language/ast.js";
import { nameOf, originOf } from "../language/document.js";
import { buildTraversalManifest, decodeExecutionTrace, type TraversalEntry } from "../plan/analysis/branches.js";
import { excerpt } from "../support/excerpt.js";
import { fail } from "./compare.js";
import type { Trial } from "./trial.js";

/** Fails if the bridge has a branch that none of its scenarios takes. */
export async function assertCovered(document: BridgeDocument, bridge: Bridge, trials: readonly Trial[]): Promise<void> {
  let bits = 0n;
  for (const trial of trials) bits |= (await trial.reference()).executionTraceId;
  const branches = buildTraversalManifest(bridge).filter(({ bitIndex }) => bitIndex >= 0);
  const taken = new Set(decodeExecutionTrace(branches, bits));
  const missed = branches.filter((branch) => !taken.has(branch)).sort(inWrittenOrder);
  if (missed.length === 0) return;

  const { source, filename } = originOf(document, document.instructions.indexOf(bridge));
  const lines = [...new Set(missed.map(({ loc }) => loc!.startLine))];
  const report = missed.flatMap(({ id, description, loc }) => [
    "",
    `${filename ? `${filename}:` : "line "}${loc!.startLine}: ${description!} (${id})`,
    ...(source === undefined ? [] : excerpt(source, loc!, 0)),
  ]);
  const count = `${missed.length} of the ${branches.length} branches of ${nameOf(bridge)}`;
  fail(
    [`No scenario takes ${count}, on line${lines.length > 1 ? "s" : ""} ${lines.join(", ")}.`, ...report].join("\n"),
  );
}

function inWrittenOrder({ loc: a }: TraversalEntry, { loc: b }: TraversalEntry): number {
  return a!.startLine - b!.startLine || a!.startColumn - b!.startColumn;
}
