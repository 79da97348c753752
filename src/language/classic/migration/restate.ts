import type * as ast from "../../ast.js";
import { tokenize } from "../../lexer.js";
import { LINE_BREAK, Source } from "../../source.js";
import type { LoweredFile } from "../read.js";
import { headOf, sourcesOf, type Block, type Comment, type Json, type ToolBlock } from "../syntax.js";
import { ancestorsOf, toolsByName } from "../tools.js";

/** Says in the terms of 1.5 text what the lowered tree says with members that are never printed. Changes the tree. */
export function restate(file: LoweredFile): { instructions: ast.Instruction[]; comments: Comment[] } {
  const { blocks, ledger } = file;
  const lowered = new Map(blocks.map((block, position) => [block, file.instructions[position]!]));
  const tools = toolsByName(blocks);
  const lastConsts = new Map(blocks.flatMap((block) => (block.kind === "const" ? [[block.name, block]] : [])));
  const calledOften = findCalledOften(blocks, tools);
  const comments = [file.comments];
  const order = new Set<Block>();

  for (const [block, instruction] of lowered) {
    if (block.kind === "const" && lastConsts.get(block.name) !== block) {
      comments.push(commentsIn(block.value));
      continue;
    }
    if (block.kind === "const") (instruction as ast.Const).json = asWritten(block.value);
    if (block.kind === "tool") {
      // In 1.5 a parent that is written later loses to a function of its name.
      for (const ancestor of ancestorsOf(block, tools).reverse()) order.add(ancestor);
      const { body } = instruction as ast.ToolBlock;
      keepRescuesAsWritten(block, body);
      for (const line of calledOften.has(block) ? body : []) {
        if (line.kind === "with" && line.shared && !ledger.copied.has(line)) line.memoize = true;
      }
    }
    order.add(block);
  }
  return {
    instructions: [...order].map((block) => lowered.get(block)!),
    comments: comments.flat().sort((a, b) => a.line - b.line),
  };
}

/** The tool blocks that one run may call more than once. In 1.5 each call has its own dependencies, unless memoized. */
function findCalledOften(blocks: readonly Block[], tools: ReadonlyMap<string, ToolBlock>): Set<ToolBlock> {
  const often = new Set<ToolBlock>();
  for (const block of blocks) {
    if (block.kind === "const") continue;
    const piped = new Set(block.wires.flatMap(sourcesOf).flatMap(({ stages }) => stages.map(headOf)));
    const called = new Set<ToolBlock>();
    for (const { source, name, handle } of block.handles.values()) {
      const tool = source === "tool" && tools.get(name);
      for (const link of tool ? [tool, ...ancestorsOf(tool, tools)] : []) {
        if (called.has(link) || piped.has(handle) || block.kind === "tool") often.add(link);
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
