import { entryOf } from "../../support/collections.js";
import type * as ast from "../ast.js";
import { FORMAT } from "../document.js";
import { builtInSource } from "../syntax/keywords.js";
import { MAX_NESTING } from "../limits.js";
import { quote } from "../problem.js";
import { Builder, chain, constantOf, reference, startOf, stepOf } from "./builder.js";
import type { Ledger } from "./ledger.js";
import { headOf, type Block, type Handle, type Path, type ToolBlock } from "./syntax.js";
import { literalOf } from "./values.js";

/** `tools` are the file's tool blocks by name. */
export function lowerTool(tool: ToolBlock, tools: ReadonlyMap<string, ToolBlock>, ledger: Ledger): ast.ToolBlock {
  const read = tool.wires.flatMap(({ sources }) => sources.map(({ path }) => headOf(path)));
  const builder = new Builder([...tool.handles.keys(), ...read], ledger);
  const { head, body } = builder;
  const declare = (handle: Handle): ast.With =>
    Object.assign(builder.declare(handle), handle.source === "tool" && { shared: true });
  for (const handle of tool.handles.values()) declare(handle);

  // A 1.5 block sees only its own handles, so it declares again those that it inherits.
  const ancestors = ancestorsOf(tool, ({ base }) => tools.get(base));
  const lineFor = (handle: string): ast.With | undefined => {
    const above = builder.lineOf(handle) ? undefined : ancestors.find(({ handles }) => handles.has(handle));
    if (above) declare({ ...above.handles.get(handle)!, loc: startOf(tool.loc) });
    return builder.lineOf(handle);
  };
  const undeclared = new Map<string, string>();
  const handleOf = (path: Path): { name: string; canFail: boolean } => {
    const line = lineFor(headOf(path));
    if (line) return { name: line.handle, canFail: line.source === "tool" };
    return { name: entryOf(undeclared, headOf(path), () => inheritLater(path, builder)), canFail: true };
  };

  const lastByTarget = new Map(tool.wires.map((wire) => [wire.target.keys.join("."), wire]));
  for (const wire of tool.wires) {
    const { target, constant, sources, loc } = wire;
    if (lastByTarget.get(target.keys.join(".")) !== wire) continue;
    ledger.keep(wire);
    const chainOf = (path: Path): ast.Chain => chain(builder.read(handleOf(path), path.keys.slice(1), path.loc, body));
    const value = constant ? constantOf(constant) : { value: chainOf(sources[0]!.path) };
    body.push({ kind: "wire", target: { path: target.keys, loc: target.loc }, ...value, loc });
  }

  for (const { value, loc } of tool.onErrors) {
    if (value.kind === "literal") {
      body.push({ kind: "onError", value: literalOf(value), loc });
    } else {
      const name = lineFor(headOf(value))?.handle ?? undeclared.get(headOf(value)) ?? nameElsewhere(value, builder);
      const rescue = reference(name, value.keys.slice(1).map(stepOf), value.loc);
      body.push({ kind: "onError", value: rescue, forgiving: true, loc });
    }
  }

  const { name, base: from, loc } = tool;
  const statements = [...head, ...body.sort((a, b) => a.loc.startLine - b.loc.startLine)];
  const marks = { parentAbove: true, replacesWires: true, nestedFirst: true } as const;
  return { kind: "tool", format: FORMAT, name, from, ...marks, body: statements, loc };
}

/** Of two tool blocks with one name, the first counts. */
export function toolsByName(blocks: readonly Block[]): Map<string, ToolBlock> {
  const tools = new Map<string, ToolBlock>();
  for (const block of blocks) if (block.kind === "tool" && !tools.has(block.name)) tools.set(block.name, block);
  return tools;
}

/** The blocks that `tool` extends, the nearest first, as far as its own file holds them. */
export function ancestorsOf<Tool>(tool: Tool, parentOf: (child: Tool) => Tool | undefined): Tool[] {
  const chain = new Set([tool]);
  let parent = parentOf(tool);
  for (; parent && !chain.has(parent) && chain.size <= MAX_NESTING; parent = parentOf(parent)) chain.add(parent);
  return [...chain].slice(1);
}

/** A block of another file may declare the handle, which only the plan can tell. If none does, reading it fails. */
function inheritLater(path: Path, builder: Builder): string {
  const { loc } = path;
  const name = nameElsewhere(path, builder);
  const message = `Unknown handle ${quote(headOf(path))}: no "with" line of this tool block, or of one it extends, declares it`;
  const value: ast.Chain = {
    first: { kind: "literal", json: "null", loc },
    fallbacks: [{ operator: "??", value: { kind: "throw", message, loc } }],
  };
  builder.body.push({ kind: "alias", id: builder.nextId(), name, value, inherits: true, loc });
  return name;
}

/** The 1.5 name that the handle of a path has in the block of another file that declares it. */
function nameElsewhere(path: Path, builder: Builder): string {
  const handle = headOf(path);
  return builtInSource(handle) === handle ? handle : builder.nameFor(handle);
}
