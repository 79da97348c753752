/** Blocks from classic files have members that text cannot hold. This says the same, as nearly as 1.5 can. */
import { entryOf } from "../../../support/collections.js";
import type { Instruction, ToolBlock } from "../../ast.js";
import { nameOf } from "../../document.js";
import { ancestorsOf } from "../tools.js";

/**
 * The blocks to print, in order. Those of 1.5 files are unchanged.
 * `mayRunTwice` spares a tool block the `memoize` on its dependencies, where one run is known to call it only once.
 */
export function printableBlocks(
  instructions: readonly Instruction[],
  mayRunTwice: (tool: ToolBlock) => boolean = () => true,
): Instruction[] {
  const counted = new Map<string, Instruction>();
  const keyOf = (block: Instruction): string => `${block.kind} ${nameOf(block)}`;
  for (const block of instructions) {
    if (!counted.has(keyOf(block)) || replacesEarlier(block)) counted.set(keyOf(block), block);
  }

  const parentOf = (tool: ToolBlock): ToolBlock | undefined =>
    tool.parentAbove && (counted.get(`tool ${tool.from}`) as ToolBlock | undefined);
  const ordered = new Set<Instruction>();
  for (const block of instructions) {
    // In text the first const of a name counts, and a parent must be above to outrank a function of its name.
    const winner = counted.get(keyOf(block))!;
    if (winner !== block && replacesEarlier(winner)) continue;
    if (block.kind === "tool") for (const ancestor of ancestorsOf(block, parentOf).reverse()) ordered.add(ancestor);
    ordered.add(block);
  }
  const declared = new Map<ToolBlock, Set<string>>();
  const namesIn = (tool: ToolBlock): Set<string> =>
    entryOf(declared, tool, () => new Set(tool.body.flatMap((line) => (line.kind === "with" ? line.name : []))));
  return [...ordered].map((block) => {
    if (block.kind !== "tool" || !mayRunTwice(block)) return block;
    const above = ancestorsOf(block, parentOf).map(namesIn);
    // A define cannot be memoized, and a tool that an ancestor declares too already has that line's cache.
    return memoizeShared(block, (name) => !counted.has(`define ${name}`) && !above.some((names) => names.has(name)));
  });
}

function replacesEarlier(block: Instruction): boolean {
  return block.kind === "const" && block.replacesEarlier === true;
}

/** A classic dependency is called once for a run. */
function memoizeShared(tool: ToolBlock, needsCache: (name: string) => boolean): ToolBlock {
  const body = tool.body.map((line) =>
    line.kind === "with" && line.shared && needsCache(line.name) ? { ...line, memoize: true as const } : line,
  );
  return { ...tool, body };
}
