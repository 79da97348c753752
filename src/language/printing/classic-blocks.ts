/** Blocks from classic files have members that text cannot hold. This says the same, as nearly as 1.5 can. */
import type { BridgeDocument, Instruction, ToolBlock } from "../ast.js";
import { findUnwritable } from "../classic/migration/unwritable.js";
import { nameOf, originOf } from "../document.js";
import { MAX_NESTING } from "../limits.js";
import { syntaxError } from "../problem.js";
import { walk } from "../tree.js";

/** The blocks to print for a document, in order. Those of 1.5 files are unchanged. Throws if one has no 1.5 spelling. */
export function printableBlocks(document: BridgeDocument): Instruction[] {
  const { instructions } = document;
  instructions.forEach((block, index) => {
    const [problem] = hasFreeKeys(block) ? [] : findUnwritable([block]);
    if (!problem) return;
    const { source = "", filename } = originOf(document, index);
    throw syntaxError(problem, source, filename);
  });

  const counted = new Map<string, Instruction>();
  const keyOf = (block: Instruction): string => `${block.kind} ${nameOf(block)}`;
  for (const block of instructions) {
    if (!counted.has(keyOf(block)) || replacesEarlier(block)) counted.set(keyOf(block), block);
  }

  const ordered = new Set<Instruction>();
  for (const block of instructions) {
    // In text the first const of a name counts, and a parent must be above to outrank a function of its name.
    const winner = counted.get(keyOf(block))!;
    if (winner !== block && replacesEarlier(winner)) continue;
    if (block.kind === "tool") for (const ancestor of ancestorsOf(block, counted).reverse()) ordered.add(ancestor);
    ordered.add(block);
  }
  return [...ordered].map((block) => (block.kind === "tool" ? memoizeShared(block, counted) : block));
}

function replacesEarlier(block: Instruction): boolean {
  return block.kind === "const" && block.replacesEarlier === true;
}

/** Only 1.5 has placeholders and `t[0]:x`, whose keys need not be words. So such a block was written in 1.5. */
function hasFreeKeys(block: Instruction): boolean {
  let found = false;
  walk(block.kind === "const" ? [] : block.body, (node) => {
    found ||= node.kind === "template";
    if (node.kind === "pipe" && !node.indexes) found ||= node.path.some((key) => /^(?:0|-?[1-9]\d*)$/.test(key));
  });
  return found;
}

/** Nearest first. */
function ancestorsOf(tool: ToolBlock, counted: ReadonlyMap<string, Instruction>): ToolBlock[] {
  const chain = new Set([tool]);
  // A set visits what is added to it, and only once, so blocks that extend each other end the search.
  for (const link of chain) {
    const parent = link.parentAbove && counted.get(`tool ${link.from}`);
    if (parent?.kind === "tool" && chain.size <= MAX_NESTING) chain.add(parent);
  }
  return [...chain].slice(1);
}

/** A classic dependency is called once for a run. One that an ancestor declares too already has that line's cache. */
function memoizeShared(tool: ToolBlock, counted: ReadonlyMap<string, Instruction>): ToolBlock {
  const isDeclaredAbove = (name: string): boolean =>
    ancestorsOf(tool, counted).some(({ body }) => body.some((line) => line.kind === "with" && line.name === name));
  const body = tool.body.map((line) => {
    if (line.kind !== "with" || !line.shared || counted.has(`define ${line.name}`)) return line;
    return isDeclaredAbove(line.name) ? line : { ...line, memoize: true as const };
  });
  return { ...tool, body };
}
