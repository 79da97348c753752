import type * as ast from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import { entryOf } from "../../support/collections.js";
import type { CheckContext } from "../context.js";
import { reach, reverse } from "../facts/graph.js";
import type { Handle, WiringIndex } from "../facts/wiring.js";

/** Every handle and alias is read, and every tool can be called. */
export function unusedNames(context: CheckContext): void {
  const { wiring } = context;
  const usedAlongChains = handlesUsedAlongChains(wiring);
  const isUsed = (handle: Handle): boolean => isHandleLive(handle, wiring) || usedAlongChains.has(handle);
  for (const block of wiring.bodies) {
    // One written line may stand for several handles, all at its place. It is in use if any of them is.
    const byPlace = new Map<string, Handle[]>();
    for (const handle of wiring.handlesOf(block)) {
      // These have no line to remove. If the wire that uses one never runs, that wire's own handle or alias is reported.
      if (handle.call ?? handle.declaration.implied) continue;
      const { startLine, startColumn } = handle.declaration.loc;
      entryOf(byPlace, `${startLine}:${startColumn}`, () => []).push(handle);
    }
    for (const copies of byPlace.values()) {
      if (!copies.some(isUsed))
        checkIdleHandle(
          context,
          copies.reduce((a, b) => (a.declaration.id < b.declaration.id ? a : b)),
        );
    }
  }
  for (const node of wiring.nodes) {
    if (node.kind !== "alias" || wiring.readersOf(node).length > 0) continue;
    context.report("unused-alias", node, `The alias ${quote(node.name)} is never read. Remove it.`);
  }
}

function isHandleLive({ declaration }: Handle, wiring: WiringIndex): boolean {
  return wiring.readersOf(declaration).some((reader) => wiring.isLive(reader));
}

/** A handle such as `input` is not reported while any wire reads it, even one that never runs: that wire goes first. */
function checkIdleHandle(context: CheckContext, { declaration, meaning, writings }: Handle): void {
  const isRead = context.wiring.readersOf(declaration).length > 0;
  const isWired = writings.length > 0;
  if (!meaning && (isRead || isWired)) return;
  const verb = declaration.source === "output" ? "written" : "read";
  const cause = `The handle ${quote(declaration.handle)} is ${isRead ? "read only by wires that never run" : `never ${verb}`}`;
  const force = context.isClassic(declaration) ? 'wire it with "<-!"' : "force it";
  const cure = isWired ? `, so it is never called. Read it, ${force} or remove it.` : ". Remove it.";
  context.report("unused-handle", declaration, cause + cure);
}

/**
 * The blocks of a `from` chain share their instances of a tool, `on error` may name a handle of any of them, and a
 * classic block inherits handles. So what one block wants by name keeps the handles of its relatives in use.
 */
function handlesUsedAlongChains(wiring: WiringIndex): Set<Handle> {
  const blocks = wiring.bodies.filter((block) => block.kind === "tool");
  const childrenOf = reverse(blocks, (block) => [wiring.parentOf(block) ?? []].flat());
  const used = blocks
    .filter((block) => !wiring.parentOf(block))
    .flatMap((root) => handlesWantedIn([...reach([root], childrenOf)], wiring));
  return new Set(used);
}

function handlesWantedIn(family: ast.ToolBlock[], wiring: WiringIndex): Handle[] {
  const tools = new Set<string>();
  const names = new Set<string>();
  for (const block of family) {
    for (const line of block.body) {
      if (line.kind === "onError" && line.value.kind === "reference") names.add(line.value.name.text);
      if (line.kind === "alias" && line.inherits) names.add(line.name);
      if (line.kind !== "with" || !isHandleLive(wiring.handles.get(line)!, wiring)) continue;
      tools.add(line.name);
      if (block.replacesWires) names.add(line.handle);
    }
  }
  return family
    .flatMap((block) => wiring.handlesOf(block))
    .filter(
      ({ declaration: { name, handle, memoize }, writings }) =>
        names.has(handle) || (tools.has(name) && (writings.length > 0 || memoize)),
    );
}

/** Some bridge uses every tool block, define and const. A document with no bridge is a library for others. */
export function unusedBlocks(context: CheckContext): void {
  const { library, wiring } = context;
  if (library.bridges.size === 0) return;
  const used: Set<ast.Instruction> = reach<ast.Body>(library.bridges.values(), (block) => wiring.bodiesUsedBy(block));

  const tables = new Set<ast.Access>(wiring.nodes.flatMap((node) => (node.kind === "lookup" ? node.base : [])));
  let readsAllConsts = false;
  for (const reference of wiring.constReads()) {
    if (!used.has(wiring.blockOf(reference))) continue;
    const [step] = reference.steps;
    const block = step && library.consts.get(step.key);
    if (block) used.add(block);
    if (!step && (tables.has(reference) || wiring.handleOf(reference.name)!.declaration.readsWhole))
      readsAllConsts = true;
  }

  const consts = readsAllConsts ? [] : library.consts.values();
  for (const block of [...library.tools.values(), ...library.defines.values(), ...consts]) {
    if (used.has(block)) continue;
    context.report("unused-block", block, `No bridge uses the ${block.kind} ${quote(block.name)}. Remove it.`);
  }
}
