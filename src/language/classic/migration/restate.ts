import type * as ast from "../../ast.js";
import { tokenize } from "../../syntax/lexer.js";
import { printableBlocks } from "../printing/blocks.js";
import { LINE_BREAK, Source } from "../../source.js";
import type { LoweredFile } from "../read.js";
import { headOf, sourcesOf, type Block, type Comment, type Json, type ToolBlock } from "../syntax.js";
import { ancestorsOf, toolsByName } from "../tools.js";

/** The blocks to print, with their JSON as it was written, and the comments to go among them. Changes the tree. */
export function restate(file: LoweredFile): { instructions: ast.Instruction[]; comments: Comment[] } {
  const { blocks, instructions: lowered } = file;
  const calledOften = findCalledOften(blocks);
  const instructions = printableBlocks(lowered, ({ name }) => calledOften.has(name));
  const printed = new Set(instructions);
  const comments = [file.comments];
  blocks.forEach((block, position) => {
    const instruction = lowered[position]!;
    if (block.kind === "tool") keepRescuesAsWritten(block, (instruction as ast.ToolBlock).body);
    if (block.kind !== "const") return;
    if (printed.has(instruction)) (instruction as ast.Const).json = asWritten(block.value);
    else comments.push(commentsIn(block.value));
  });
  return { instructions, comments: comments.flat().sort((a, b) => a.line - b.line) };
}

/** The tool blocks that one run may call more than once. In 1.5 each call has its own dependencies, unless memoized. */
function findCalledOften(blocks: readonly Block[]): Set<string> {
  const tools = toolsByName(blocks);
  const often = new Set<string>();
  for (const block of blocks) {
    if (block.kind === "const") continue;
    const piped = new Set(block.wires.flatMap(sourcesOf).flatMap(({ stages }) => stages.map(headOf)));
    const called = new Set<ToolBlock>();
    for (const { source, name, handle } of block.handles.values()) {
      const tool = source === "tool" && tools.get(name);
      for (const link of tool ? [tool, ...ancestorsOf(tool, ({ base }) => tools.get(base))] : []) {
        if (called.has(link) || piped.has(handle) || block.kind === "tool") often.add(link.name);
        called.add(link);
      }
    }
  }
  return often;
}

function keepRescuesAsWritten({ onErrors }: ToolBlock, body: readonly ast.Statement[]): void {
  body
    .filter((line) => line.kind === "onError")
    .forEach(({ value }, position) => {
      if (value.kind === "literal") value.json = asWritten(onErrors[position]!.value as Json);
    });
}

/** JSON is the same in both dialects, so it keeps its layout and the comments inside it. */
function asWritten({ written }: Json): string {
  return written.replace(LINE_BREAK, "\n");
}

function commentsIn({ written, loc }: Json): Comment[] {
  const source = new Source(written);
  let end = 0;
  return [...tokenize(source)].flatMap((token) => {
    const gapStart = end;
    end = token.end;
    return [...written.slice(gapStart, token.start).matchAll(/#[^\r\n]*/g)].map(({ 0: text, index }) => ({
      text: text.trimEnd(),
      line: loc.startLine + source.lineAt(gapStart + index) - 1,
      isAlone: true,
    }));
  });
}
