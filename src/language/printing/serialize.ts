import type { Bridge, Define, DocumentLike, Instruction, RenamePair, Wire, With } from "../ast.js";
import { findUnwritable, printableBlocks } from "../classic/index.js";
import { asDocument, checkFormat, nameOf, originOf } from "../document.js";
import { isEarlyVersion } from "../syntax/early-versions.js";
import { isWord } from "../syntax/lexer.js";
import { syntaxError } from "../problem.js";
import { printChain } from "./expressions.js";
import { settleImpliedLines } from "./implied-lines.js";
import { printBlock } from "./statements.js";

/**
 * A document as `.bridge` text that behaves the same. It needs no `source`, and so has no comments.
 * A classic document becomes 1.5 text. Throws, with the line, if it holds something that 1.5 cannot say.
 */
export function serializeBridge(given: DocumentLike): string {
  const document = asDocument(given);
  checkFormat(document.instructions);
  document.instructions.forEach((block, index) => {
    const problem = findUnwritable(block);
    if (!problem) return;
    const { source = "", filename } = originOf(document, index);
    throw syntaxError(problem, source, filename);
  });
  const instructions = settleImpliedLines(printableBlocks(document.instructions));
  if (instructions.length === 0) return "";
  const texts = instructions.map(printInstruction);
  const isBrief = (index: number): boolean =>
    instructions[index]!.kind === "const" || ("oneLine" in instructions[index]! && !texts[index]!.includes("\n"));
  const blocks = texts.map((text, index) => {
    const joinsAbove =
      instructions[index - 1]?.kind === instructions[index]!.kind && isBrief(index - 1) && isBrief(index);
    return `${joinsAbove ? "" : "\n"}${text}\n`;
  });
  // Merged with a classic file, a 1.4 document may hold operators that its own header would refuse.
  const version = isEarlyVersion(document.version) ? undefined : document.version;
  return `version ${version ?? "1.5"}\n${blocks.join("")}`;
}

export function printInstruction(instruction: Instruction): string {
  const head = `${instruction.kind} ${nameOf(instruction)}`;
  switch (instruction.kind) {
    case "const":
      return `${head} = ${instruction.json}`;
    case "rename":
      return `${head}${instruction.style ? ` as ${instruction.style}` : ""}${printPairs(instruction.pairs)}`;
    case "tool":
      return `${head} from ${instruction.from}${instruction.body.length > 0 ? ` ${printBlock(instruction.body)}` : ""}`;
    case "define":
    case "bridge":
      return `${head} ${printBody(instruction)}`;
  }
}

function printPairs(pairs: readonly RenamePair[]): string {
  const lines = pairs.map(({ member, json }) => {
    const isBare = json.startsWith('"') && isWord(json.slice(1, -1));
    return `  ${member} = ${isBare ? json.slice(1, -1) : json}\n`;
  });
  return lines.length > 0 ? ` {\n${lines.join("")}}` : "";
}

function printBody(block: Bridge | Define): string {
  if ("shorthand" in block) return `with ${(block.body[0] as With).name}`;
  if (!block.oneLine) return printBlock(block.body);
  const wire = block.body.find((statement): statement is Wire => statement.kind === "wire")!;
  return `<- ${printChain(wire.value, "")}`;
}
