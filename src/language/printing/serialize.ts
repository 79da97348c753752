import type { DocumentLike, Instruction, With } from "../ast.js";
import { asDocument, checkFormat, nameOf } from "../document.js";
import { printBlock } from "./statements.js";

/** A document as `.bridge` text that behaves the same. It needs no `source`, and so has no comments. */
export function serializeBridge(document: DocumentLike): string {
  const { version = "1.5", instructions } = asDocument(document);
  checkFormat(instructions);
  if (instructions.length === 0) return "";
  const blocks = instructions.map((instruction, index) => {
    const followsConst = instruction.kind === "const" && instructions[index - 1]?.kind === "const";
    return `${followsConst ? "" : "\n"}${printInstruction(instruction)}\n`;
  });
  return `version ${version}\n${blocks.join("")}`;
}

export function printInstruction(instruction: Instruction): string {
  const head = `${instruction.kind} ${nameOf(instruction)}`;
  switch (instruction.kind) {
    case "const":
      return `${head} = ${instruction.json}`;
    case "tool":
      return `${head} from ${instruction.from}${instruction.body.length > 0 ? ` ${printBlock(instruction.body)}` : ""}`;
    case "define":
      return `${head} ${printBlock(instruction.body)}`;
    case "bridge":
      return instruction.shorthand
        ? `${head} with ${(instruction.body[0] as With).name}`
        : `${head} ${printBlock(instruction.body)}`;
  }
}
