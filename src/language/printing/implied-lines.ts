/**
 * After `catch` and `on error`, a name with no `with` line counts only where a short form shows that the text is not an
 * older one (see `binder.ts`). Printing can lose that form, as with the needless quotes of `row."id"`, and a merged
 * document can gain one. This adjusts the blocks so that those two places keep their meaning.
 */
import type { Body, Instruction, Statement, ToolBlock } from "../ast.js";
import { needsFormat2 } from "../format-number.js";
import { impliedNamesIn } from "../syntax/implied-names.js";
import { childrenOf, type Node } from "../tree.js";

export function settleImpliedLines(instructions: readonly Instruction[]): Instruction[] {
  const shortBlocks = new Set(instructions.filter((block) => "body" in block && staysShort(block)));
  const isFileShort = shortBlocks.size > 0 || instructions.some((block) => !("body" in block) && block.format > 1);
  const tools = instructions.filter((block) => block.kind === "tool");
  return instructions.map((block) => {
    if (!("body" in block)) return block;
    const isKept = (line: Statement): boolean => block.kind !== "tool" || !isIdleOnError(line, block, tools);
    const body = isFileShort ? block.body.filter(isKept) : block.body;
    const hasOnlyOnError = isFileShort && !hasCatchTemplate(block);
    return { ...block, body: shortBlocks.has(block) || hasOnlyOnError ? body : body.map(writtenOut) };
  });
}

function writtenOut(line: Statement): Statement {
  if (line.kind !== "with") return line;
  const written = { ...line };
  delete written.implied;
  return written;
}

function catchTemplateOf(node: Node): Node | undefined {
  const chain = "value" in node && "fallbacks" in node.value ? node.value : undefined;
  return chain?.catch?.kind === "template" ? chain.catch : undefined;
}

function hasCatchTemplate({ body }: Body): boolean {
  const has = (node: Node): boolean => catchTemplateOf(node) !== undefined || childrenOf(node).some(has);
  return body.some(has);
}

/** Whether the block has a short form outside those two places. Quoted keys are not counted. */
function staysShort({ body }: Body): boolean {
  const implied = new Set(body.flatMap((line) => (line.kind === "with" && line.implied ? line.id : [])));
  const isShort = (node: Node): boolean => {
    if (node.kind === "onError") return false;
    const binding = bindingOf(node);
    if (needsFormat2(node) || (binding !== undefined && implied.has(binding))) return true;
    const template = catchTemplateOf(node);
    return childrenOf(node).some((child) => child !== template && isShort(child));
  };
  return body.some(isShort);
}

function bindingOf(node: Node): number | undefined {
  if (node.kind === "reference") return node.name.binding;
  return node.kind === "wire" || node.kind === "scope" ? node.target.handle?.binding : undefined;
}

/** An `on error <- context.x` that has no effect, because no block above or below its own declares the name. */
function isIdleOnError(line: Statement, block: ToolBlock, tools: readonly ToolBlock[]): boolean {
  if (line.kind !== "onError" || line.value.kind !== "reference") return false;
  const { text } = line.value.name;
  const declares = ({ body }: ToolBlock): boolean => body.some((own) => own.kind === "with" && own.handle === text);
  if (!impliedNamesIn(block).includes(text) || declares(block)) return false;
  const chainOf = (leaf: ToolBlock): Set<ToolBlock> => {
    const chain = new Set([leaf]);
    for (const { from } of chain) for (const parent of tools) if (parent.name === from) chain.add(parent);
    return chain;
  };
  return !tools.map(chainOf).some((chain) => chain.has(block) && [...chain].some(declares));
}
