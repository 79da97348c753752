import { Problem, quote } from "../problem.js";
import { headOf, sourcesOf, toolOf, type Block, type Body, type Path, type Wire } from "./syntax.js";

/** The names that the blocks misuse. The grammar allows them, so a file that has some can still be formatted. */
export function* findNameProblems(blocks: readonly Block[]): Generator<Problem> {
  for (const block of blocks) {
    if (block.kind === "const") continue;
    for (const line of block.withLines) {
      if (block.handles.get(line.handle) === line) continue;
      yield new Problem(`A second handle named ${quote(line.handle)}`, line.loc, 'Rename one with "as".');
    }
    for (const wire of block.wires) {
      const stage = stageWithoutTool(wire, block);
      const hint = 'Only a tool that a "with" line declares can be piped through.';
      if (stage) yield new Problem(`A pipe through ${quote(headOf(stage))}`, stage.loc, hint);
    }
  }
}

/** The first stage of a line's pipes that is no tool handle. */
export function stageWithoutTool(wire: Wire, body: Body): Path | undefined {
  return sourcesOf(wire)
    .flatMap(({ stages }) => stages)
    .find((stage) => !toolOf(stage, body));
}
