import { nameOf } from "../../language/document.js";
import { quote } from "../../language/problem.js";
import type { CheckContext } from "../context.js";

/** No two blocks have one name. A run would ignore one of them, and so do the other rules. */
export function duplicateBlocks(context: CheckContext): void {
  const { bridges, defines, tools, consts, positions } = context.library;
  const byKind = { bridge: bridges, define: defines, tool: tools, const: consts };
  for (const block of positions.keys()) {
    if (block.kind === "rename") continue;
    const name = nameOf(block);
    const winner = byKind[block.kind].get(name)!;
    if (winner === block) continue;
    const cause = `This ${block.kind} ${quote(name)} is ignored: the one on line ${winner.loc.startLine} counts.`;
    context.report("duplicate-block", block, `${cause} Remove or rename one.`);
  }
}
