import type { BridgeDocument, Instruction } from "../ast.js";
import { bindNames } from "../syntax/binder.js";
import { FORMAT } from "../document.js";
import { MAX_PROBLEMS } from "../limits.js";
import { linkBlocks } from "../syntax/links.js";
import { byPosition, Problem } from "../problem.js";
import type { Source } from "../source.js";
import { parseBlocks, type ClassicFile } from "./block-parser.js";
import { lowerBridge } from "./bridges.js";
import { findLateHeader, findNewerSyntax, withHeaderHint } from "./dialect.js";
import { Ledger } from "./ledger.js";
import { findNameProblems, stageWithoutTool } from "./names.js";
import type { Block, ToolBlock } from "./syntax.js";
import { lowerTool, toolsByName } from "./tools.js";

export interface LoweredFile extends ClassicFile {
  /** One for each block, unless there are problems. */
  instructions: Instruction[];
  ledger: Ledger;
}

/** Parses a classic text, and lowers the blocks that could be read to the 1.5 tree. */
export function readClassic(source: Source): LoweredFile {
  const file = parseBlocks(source);
  const ledger = new Ledger(source.text.length);
  const newerSyntax = file.problems.length > 0 && (findLateHeader(source) ?? findNewerSyntax(source));
  if (newerSyntax) return { ...file, instructions: [], ledger, problems: [newerSyntax] };

  const tools = toolsByName(file.blocks);
  const problems = file.problems.map(withHeaderHint);
  for (const problem of findNameProblems(file.blocks)) {
    if (problems.push(withHeaderHint(problem)) >= MAX_PROBLEMS) break;
  }
  const instructions: Instruction[] = [];
  for (const block of file.blocks) {
    try {
      instructions.push(lower(block, tools, ledger));
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      if (problems.push(error) >= MAX_PROBLEMS) break;
    }
  }
  problems.push(...bindNames(instructions), ...linkBlocks(instructions));
  return { ...file, instructions, ledger, problems: problems.sort(byPosition) };
}

function lower(block: Block, tools: ReadonlyMap<string, ToolBlock>, ledger: Ledger): Instruction {
  if (block.kind === "bridge") {
    return lowerBridge({ ...block, wires: block.wires.filter((wire) => !stageWithoutTool(wire, block)) }, ledger);
  }
  if (block.kind === "tool") return lowerTool(block, tools, ledger);
  const { name, value, loc } = block;
  return { kind: "const", format: FORMAT, name, json: value.json, replacesEarlier: true, loc };
}

/** Programs for classic files treat what was parsed as a list: they spread it, `concat` it and `push` to it. */
export function asList({ instructions, ...origin }: BridgeDocument): BridgeDocument {
  const list = Object.assign([...instructions], origin);
  // JSON keeps only the items of an array, and a stored document must keep its source too.
  const toJSON = (): BridgeDocument => ({ instructions: [...list], source: list.source, filename: list.filename });
  return Object.defineProperties(list, {
    instructions: { enumerable: true, get: () => [...list] },
    toJSON: { value: toJSON },
  }) as typeof list & BridgeDocument;
}
