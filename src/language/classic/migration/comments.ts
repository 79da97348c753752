import type { Instruction, Statement } from "../../ast.js";
import { readDocument } from "../../parse.js";
import { printInstruction } from "../../printing/serialize.js";
import { Problem } from "../../problem.js";
import { LINE_BREAK } from "../../source.js";
import { walk } from "../../tree.js";
import type { Comment } from "../syntax.js";

const HEADER = "version 1.5";

/** A line of the 1.5 text. */
interface Line {
  code: string;
  /** The classic line that it is the first to stand for. */
  origin?: number;
  above: Comment[];
  after?: Comment;
}

/** Where the comments of a classic line go: those before it above `first`, and one at its end after `last`. */
interface Anchor {
  first: Line;
  last?: Line;
}

/** Prints the blocks, with each comment of the classic text by the statement that it stood by. */
export function printWithComments(
  instructions: readonly Instruction[],
  comments: readonly Comment[],
  classic: string,
): string {
  const anchors = new Map<number, Anchor>();
  const header = lineOf(HEADER);
  const end = lineOf("");
  const blocks = instructions.flatMap((block, position) => {
    const followsConst = block.kind === "const" && instructions[position - 1]?.kind === "const";
    return [...(followsConst ? [] : [lineOf("")]), ...printBlock(block, anchors)];
  });

  const origins = [...anchors.keys()].sort((a, b) => a - b);
  const preamble = countPreamble(comments, origins[0]);
  header.above = comments.slice(0, preamble);
  let next = 0;
  for (const comment of comments.slice(preamble)) {
    while (next < origins.length && origins[next]! < comment.line) next++;
    const { first = end, last } = anchors.get(origins[next]!) ?? {};
    if (origins[next] === comment.line && !comment.isAlone && last && !last.after) last.after = comment;
    else first.above.push(comment);
  }

  const lineBreak = classic.includes("\r\n") ? "\r\n" : "\n";
  return layOut([header, ...blocks, end], classic.split(LINE_BREAK)).join(lineBreak);
}

/** The comments at the top that a gap parts from the first block are about the file, and stay above the header. */
function countPreamble(comments: readonly Comment[], firstLine = Infinity): number {
  let count = comments.findLastIndex(({ line }) => line < firstLine) + 1;
  for (let line = firstLine - 1; comments[count - 1]?.line === line; line--) count--;
  return count;
}

/** Reading the printed block back tells which line each statement is on, and proves that 1.5 accepts it. */
function printBlock(block: Instruction, anchors: Map<number, Anchor>): Line[] {
  const text = printInstruction(block);
  const { document, problems } = readDocument(`${HEADER} ${text}`, {});
  if (problems[0])
    throw new Problem("Cannot migrate the block", block.loc, `In 1.5 it has an error: ${problems[0].message}.`);

  const lines = text.split("\n").map(lineOf);
  const anchor = (origin: number, line: Line, takesComment: boolean): void => {
    if (!anchors.has(origin)) anchors.set(origin, { first: line });
    if (anchors.get(origin)!.first === line) line.origin ??= origin;
    if (takesComment) anchors.get(origin)!.last ??= line;
  };
  anchor(block.loc.startLine, lines[0]!, true);
  const printed = statementsOf(document.instructions[0]!);
  statementsOf(block).forEach(({ kind, loc }, position) => {
    const { startLine, endLine } = printed[position]!.loc;
    anchor(loc.startLine, lines[startLine - 1]!, kind !== "alias");
    if (kind === "onError") anchor(loc.endLine, lines[endLine - 1]!, true);
  });
  anchor(block.loc.endLine, lines.at(-1)!, true);
  return lines;
}

function statementsOf(block: Instruction): Statement[] {
  const statements: Statement[] = [];
  walk("body" in block ? block.body : [], (node) => {
    if (["with", "alias", "force", "wire", "onError"].includes(node.kind)) statements.push(node as Statement);
  });
  return statements;
}

/** Keeps the author's blank lines, but for those at the edges of a block. */
function layOut(lines: readonly Line[], classicLines: readonly string[]): string[] {
  const laidOut: string[] = [];
  let mayTakeGap = false;
  const add = (text: string, origin?: number): void => {
    if (mayTakeGap && origin !== undefined && classicLines[origin - 2]?.trim() === "") laidOut.push("");
    laidOut.push(text);
    mayTakeGap = text !== "";
  };
  for (const { code, origin, above, after } of lines) {
    const isClosing = code.trimStart().startsWith("}");
    const indent = code.slice(0, code.length - code.trimStart().length) + (isClosing ? "  " : "");
    for (const { text, line } of above) add(indent + text, line);
    if (code === HEADER && above.length > 0) add("");
    add(after ? `${code} ${after.text}` : code, isClosing ? undefined : origin);
    if (code.endsWith("{")) mayTakeGap = false;
  }
  return laidOut;
}

function lineOf(code: string): Line {
  return { code, above: [] };
}
