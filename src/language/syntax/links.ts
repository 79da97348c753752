import type { Body, Define, Instruction, SourceLocation, ToolBlock } from "../ast.js";
import { MAX_NESTING, MAX_PROBLEMS, TOO_DEEP } from "../limits.js";
import { Problem, quote } from "../problem.js";
import { walk } from "../tree.js";

interface Link {
  to: Body;
  loc: SourceLocation;
}

/**
 * Sets `parentAbove` and `defineAbove`, by which `plan/library.ts` chooses between a block and a function of one name.
 * Only the parser can tell what is above in the same file, since merging documents forgets where files end.
 */
export function linkBlocks(instructions: readonly Instruction[]): Problem[] {
  const defines = new Map<string, Define>();
  const tools = new Map<string, ToolBlock>();
  for (const block of instructions.toReversed()) {
    if (block.kind === "define") defines.set(block.name, block);
    if (block.kind === "tool") tools.set(block.name, block);
  }

  const problems: Problem[] = [];
  const links = new Map<Body, Link[]>();
  for (const block of instructions) {
    if (!("body" in block)) continue;
    const isAbove = (other: Body | undefined): boolean => other !== undefined && links.has(other);
    const uses: Link[] = [];

    const parent = block.kind === "tool" ? tools.get(block.from) : undefined;
    if (parent) uses.push({ to: parent, loc: block.loc });
    if (block.kind === "tool" && isAbove(parent)) block.parentAbove = true;

    walk(block.body, (node) => {
      if (node.kind !== "with" || node.source !== "tool") return;
      const define = defines.get(node.name);
      if (block.kind !== "define" && isAbove(define)) node.defineAbove = true;
      const used = node.defineAbove ? define : (tools.get(node.name) ?? define);
      if (!used || used === block) return;
      uses.push({ to: used, loc: node.loc });
      if (node.memoize && used.kind === "define" && problems.length < MAX_PROBLEMS) {
        const hint = "Memoize the tools inside it.";
        problems.push(new Problem(`"memoize" on the define ${quote(node.name)}`, node.loc, hint));
      }
    });
    links.set(block, uses);
  }

  const tooDeep = findTooDeep(links);
  if (tooDeep) problems.push(new Problem(TOO_DEEP, tooDeep, "That many blocks use one another in a row."));
  return problems;
}

function findTooDeep(links: Map<Body, Link[]>): SourceLocation | undefined {
  const heights = new Map<Body, number>();
  const measure = (block: Body, depth: number): SourceLocation | undefined => {
    if (heights.has(block)) return undefined;
    // Set first, so that blocks which use each other end the search.
    heights.set(block, 0);
    let height = 0;
    for (const { to, loc } of links.get(block)!) {
      const found = depth >= MAX_NESTING ? loc : measure(to, depth + 1);
      if (found) return found;
      height = Math.max(height, heights.get(to)! + 1);
      if (height > MAX_NESTING) return loc;
    }
    heights.set(block, height);
    return undefined;
  };
  for (const block of links.keys()) {
    const found = measure(block, 0);
    if (found) return found;
  }
  return undefined;
}
