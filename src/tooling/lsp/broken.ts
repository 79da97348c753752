/** Which parts of a file have a syntax error, so that nothing that depends on them is taken for certain. */
import type { Instruction } from "../../language/ast.js";
import { entryOf } from "../../support/collections.js";
import type { BridgeFile } from "./file.js";
import { hasUnknownName } from "./project.js";

export interface Breakage {
  blocks: ReadonlySet<Instruction>;
  /** The text of those blocks, and of any that could not be read at all. */
  text: string;
}

const known = new WeakMap<BridgeFile, Breakage>();

/** An error may be noticed only at the first word of the next block, so that word counts for both blocks. */
export function breakageOf(file: BridgeFile): Breakage {
  return entryOf(known, file, () => {
    const errors = file.tree.diagnostics.map(({ range }) => file.offsetAt(range.start));
    if (errors.length > 0 && file.isClassic) return { blocks: new Set(file.blocks), text: file.text };
    const starts = [0, ...file.blocks.map(({ loc }) => file.source.startOf(loc)), file.text.length];
    const blocks = new Set<Instruction>();
    let text = "";
    for (let index = 0; index < starts.length - 1; index++) {
      const [start, end] = [starts[index]!, starts[index + 1]!];
      const block = file.blocks[index - 1];
      // The binder keeps quiet about an unknown name that a broken line, even in another block, may have declared.
      const isUnsure = errors.length > 0 && block && "body" in block && hasUnknownName(block);
      if (!isUnsure && !errors.some((at) => start <= at && at <= end)) continue;
      if (block) blocks.add(block);
      text += `${file.text.slice(start, end)}\n`;
    }
    return { blocks, text };
  });
}

/** Whether `text` has `name` as a whole word, or as whole words with dots between them. */
export function mentions(text: string, name: string): boolean {
  const spaced = (words: string): string => ` ${words.replace(/[^\p{L}\p{M}\p{N}_-]+/gu, " ")} `;
  return spaced(text).includes(spaced(name));
}
