import type * as ast from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import { declarationsOf } from "../../language/tree.js";
import { STD_VERSION } from "../../runtime/calls/toolbox.js";
import { checkHandleVersions } from "../../engines/versions.js";
import type { CheckContext } from "../context.js";

const FIRST_CHARACTER = { startLine: 1, startColumn: 1, endLine: 1, endColumn: 1 };

/** Every name that must be a function is one, in the version that is asked for. */
export function knownTools(context: CheckContext): void {
  const { library, tools, wiring } = context;
  if (tools.given && tools.refusal !== undefined) {
    context.add({ code: "unsupported-version", message: tools.refusal, block: 0, loc: FIRST_CHARACTER });
  }
  for (const block of library.tools.values()) {
    if (wiring.parentOf(block) || !tools.lacks({ name: block.from })) continue;
    reportUnknown(context, block, block.from);
  }
  for (const { declaration, meaning } of wiring.handles.values()) {
    if (meaning?.kind !== "tool" || !tools.lacks(meaning)) checkTag(context, declaration);
    // A missing function behind tool blocks was reported above, at the block that names it. Blocks that extend
    // one another in a circle have no such block.
    else if (!meaning.blocks[0] || wiring.parentOf(meaning.blocks[0]))
      reportUnknown(context, declaration, meaning.name);
  }
  for (const node of wiring.nodes) if (node.kind === "pipe") checkPipe(context, node);
}

function reportUnknown(context: CheckContext, at: ast.With | ast.ToolBlock, name: string): void {
  const { library, tools } = context;
  if (at.kind === "with" && library.defines.has(name)) {
    return context.report("unknown-tool", at, `Unknown tool ${quote(name)}. A define cannot use itself.`);
  }
  const defines = (): Iterable<string> => (at.kind === "with" ? library.defines.keys() : []);
  const suggestion = context.suggest(name, () => [...library.tools.keys(), ...defines(), ...tools.names(), "parent"]);
  const cure = name.startsWith("std.")
    ? "The standard library has no such function."
    : "Add a function of that name to the tools.";
  context.report(
    "unknown-tool",
    at,
    `Unknown tool ${quote(name)}. ${adviceOnCallee(context, at) ?? (suggestion || cure)}`,
  );
}

/** A call looks for a tool, even if its block has a handle, an alias or an element of that name. */
function adviceOnCallee({ wiring }: CheckContext, at: ast.With | ast.ToolBlock): string | undefined {
  if (at.kind !== "with") return undefined;
  const [first] = at.name.split(".");
  for (const other of declarationsOf(wiring.blockOf(at)).values()) {
    if (other.kind === "with") {
      if (other.handle !== at.name || other.name === at.name || other.source !== "tool") continue;
      if (wiring.nodes.some((node) => node.kind === "call" && node.callee === other)) continue;
      return `A handle cannot be called. Call its tool, ${quote(other.name)}.`;
    }
    if ((other.kind === "mapping" ? other.iterator : other.name) !== first) continue;
    return `${quote(first)} is a value, which cannot be called and has no methods. Read it, or give it to a tool.`;
  }
  return undefined;
}

function checkTag(context: CheckContext, line: ast.With): void {
  if (line.tag === undefined || !context.tools.given) return;
  try {
    checkHandleVersions([{ ...context.wiring.blockOf(line), body: [line] }], context.tools.given, STD_VERSION);
  } catch (error) {
    context.report("unmet-tag", line, (error as Error).message);
  }
}

function checkPipe(context: CheckContext, pipe: ast.Pipe): void {
  const { declaration, meaning } = context.wiring.handleOf(pipe.handle)!;
  if (meaning?.kind === "tool") return;
  // A function outranks a define that is written further down, and without the tools map there may be one.
  if (meaning && !declaration.defineAbove && !context.tools.given) return;
  const cause = `A pipe needs a tool, but ${quote(pipe.handle.text)} is ${meaning?.kind === "define" ? "a define" : `the ${declaration.name}`}.`;
  const instead = context.isShort(pipe)
    ? `Call it instead, as in ${quote(`${declaration.name}(key: value)`)}.`
    : "Wire its input and read its output instead.";
  const cure = meaning?.kind === "define" ? instead : "";
  context.report("not-a-tool", pipe, `${cause} ${cure}`, { loc: pipe.handle.loc });
}
