import { entryOf } from "../../../support/collections.js";
import type { SourceLocation } from "../../ast.js";
import { quote } from "../../problem.js";
import type { LoweredFile } from "../read.js";
import { headOf, toolOf, type Handle, type ToolBlock, type Wire } from "../syntax.js";
import { ancestorsOf, toolsByName } from "../tools.js";

export interface MigrationWarning {
  message: string;
  /** In the classic text. */
  loc: SourceLocation;
}

/** Where the 1.5 text leaves a line out, or can only come near to what the classic text does. */
export function findDifferences(file: LoweredFile): MigrationWarning[] {
  const tools = toolsByName(file.blocks);
  return [
    ...droppedWires(file),
    ...droppedConsts(file),
    ...sharedDependencies(tools),
    ...[...tools.values()].flatMap(strictRescues),
    ...replacedWires(tools),
  ];
}

function droppedWires({ blocks, ledger }: LoweredFile): MigrationWarning[] {
  return blocks
    .flatMap((block) => (block.kind === "const" ? [] : block.wires.flatMap((wire) => [wire, ...wire.elements])))
    .filter((wire) => !ledger.kept.has(wire))
    .map((wire) => ({
      message: `The wire to ${quote(targetOf(wire))} is dropped: another line for that target, or for one above it, wins.`,
      loc: wire.loc,
    }));
}

function droppedConsts({ blocks }: LoweredFile): MigrationWarning[] {
  const consts = blocks.filter((block) => block.kind === "const");
  const last = new Map(consts.map((block) => [block.name, block]));
  return consts
    .filter((block) => last.get(block.name) !== block)
    .map(({ name, loc }) => ({
      message: `The const ${quote(name)} is dropped: the one on line ${last.get(name)!.loc.startLine} replaces it.`,
      loc,
    }));
}

function sharedDependencies(tools: ReadonlyMap<string, ToolBlock>): MigrationWarning[] {
  const linesByTool = new Map<string, Handle[]>();
  for (const { handles } of tools.values()) {
    for (const handle of handles.values())
      if (handle.source === "tool") entryOf(linesByTool, handle.name, () => []).push(handle);
  }
  return [...linesByTool.values()].flatMap(([first, ...others]) =>
    others.map(({ name, loc }) => ({
      message:
        `The tool ${quote(name)} is also a dependency on line ${first!.loc.startLine}. ` +
        "The classic dialect calls it once for a run; 1.5 calls it once for each block that depends on it.",
      loc,
    })),
  );
}

function strictRescues({ onErrors }: ToolBlock): MigrationWarning[] {
  return onErrors.flatMap(({ value, loc }) => {
    if (value.kind !== "path" || value.keys.length === 1) return [];
    const message = `1.5 reads "on error <-" strictly: it fails if data is missing on the way to ${quote(value.keys.join("."))}.`;
    return { message, loc };
  });
}

function replacedWires(tools: ReadonlyMap<string, ToolBlock>): MigrationWarning[] {
  const wiresOf = new Map(
    [...tools.values()].map((tool) => [tool, new Map(tool.wires.map((wire) => [targetOf(wire), wire]))]),
  );
  return [...wiresOf].flatMap(([tool, wires]) => {
    const chain = ancestorsOf(tool, ({ base }) => tools.get(base));
    return [...wires].flatMap(([target, { loc }]) => {
      // Wires further up are warned of at the nearest one, which replaces them.
      const height = chain.findIndex((ancestor) => wiresOf.get(ancestor)!.has(target));
      const path = height < 0 ? undefined : wiresOf.get(chain[height]!)!.get(target)!.sources[0]?.path;
      const owner = path && chain.slice(height).find(({ handles }) => handles.has(headOf(path)));
      const dependency = owner && toolOf(path, owner);
      if (!dependency) return [];
      const message =
        `1.5 still evaluates the wire on line ${path.loc.startLine} that this one replaces: ` +
        `it calls ${quote(dependency.name)}, and fails if that does.`;
      return { message, loc };
    });
  });
}

function targetOf({ target }: Wire): string {
  return target.keys.join(".");
}
