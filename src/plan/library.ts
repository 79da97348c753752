import type { Bridge, Const, Define, Instruction, Rename, ToolBlock, With } from "../language/ast.js";
import { nameOf } from "../language/document.js";

/** Tells whether the tools map holds a function. It is asked only where the answer decides a name. */
export type HasFunction = (name: string, tag?: string) => boolean;

export type Meaning = { kind: "define"; define: Define } | { kind: "parent" } | ToolMeaning;

export interface ToolMeaning {
  kind: "tool";
  /** The tool blocks, from the root of the `from` chain down. Empty for a bare function. */
  blocks: ToolBlock[];
  /** The function at the root. */
  name: string;
  tag?: string;
  nestedFirst?: true;
}

/** The blocks of a document by name, and what the name in a `with` line means. */
export class Library {
  readonly bridges = new Map<string, Bridge>();
  readonly defines = new Map<string, Define>();
  readonly tools = new Map<string, ToolBlock>();
  readonly consts = new Map<string, Const>();
  readonly renames: Rename[] = [];
  readonly positions = new Map<Instruction, number>();

  constructor(instructions: readonly Instruction[]) {
    const byKind = { bridge: this.bridges, define: this.defines, tool: this.tools, const: this.consts };
    instructions.forEach((block, position) => {
      if (!this.positions.has(block)) this.positions.set(block, position);
      if (block.kind === "rename") return void this.renames.push(block);
      const blocks = byKind[block.kind] as Map<string, Instruction>;
      const name = nameOf(block);
      if (!blocks.has(name) || (block.kind === "const" && block.replacesEarlier)) blocks.set(name, block);
    });
  }

  /** `within` is the top-level block that holds the line. */
  meaningOf({ name, tag, defineAbove, nestedFirst }: With, within: Instruction, hasFunction: HasFunction): Meaning {
    const define = this.defines.get(name);
    if (define && defineAbove) return { kind: "define", define };
    const block = this.tools.get(name);
    if (block) return this.chainOf(block, hasFunction);
    if (define && define !== within && !hasFunction(name, tag)) return { kind: "define", define };
    if (name === "parent" && !define && !hasFunction(name, tag)) return { kind: "parent" };
    return { kind: "tool", blocks: [], name, tag, nestedFirst };
  }

  chainOf(leaf: ToolBlock, hasFunction: HasFunction): ToolMeaning {
    const blocks = new Set([leaf]);
    let root = leaf;
    for (;;) {
      const parent = this.tools.get(root.from);
      if (!parent || blocks.has(parent) || (!root.parentAbove && hasFunction(root.from))) break;
      blocks.add((root = parent));
    }
    return { kind: "tool", blocks: [...blocks].reverse(), name: root.from, nestedFirst: root.nestedFirst };
  }
}
