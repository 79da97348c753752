import type * as ast from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import type { Context } from "../context.js";
import { reach, reverse } from "../graph.js";
import type { Handle, Part, Wiring } from "../wiring.js";

/** Every handle and alias can affect a run. */
export function unusedNames(context: Context): void {
  const { wiring } = context;
  const usedByRelatives = handlesUsedAlongChains(wiring);
  const isUsed = (part: Part): boolean => wiring.isLive(part) || usedByRelatives.has(part);
  const fate = (declaration: ast.Declaration): string =>
    wiring.readCount(declaration) > 0 ? "is read only by wires that never run" : "is never read";

  for (const handle of wiring.handles.values()) {
    const { declaration, writings } = handle;
    const name = `The handle ${quote(declaration.handle)}`;
    if (declaration.source === "output") {
      if (writings.length === 0) context.report("unused-handle", declaration, `${name} is never written. Remove it.`);
    } else if (!isUsed(handle)) {
      const cure = writings.length > 0 ? ", so it is never called. Read it, force it or remove it." : ". Remove it.";
      context.report("unused-handle", declaration, `${name} ${fate(declaration)}${cure}`);
    }
  }
  for (const node of wiring.nodes) {
    if (node.kind !== "alias" || isUsed(node)) continue;
    context.report("unused-alias", node, `The alias ${quote(node.name)} ${fate(node)}. Remove it.`);
  }
}

/** Blocks of one `from` chain share the instances of a tool, and `on error` may name a handle of any of them. */
function handlesUsedAlongChains(wiring: Wiring): Set<Part> {
  const families = new Map<ast.Body, ast.Body>();
  const childrenOf = reverseParents(wiring);
  for (const block of wiring.bodies) {
    if (block.kind !== "tool" || wiring.parentOf(block)) continue;
    for (const relative of reach<ast.Body>([block], childrenOf)) families.set(relative, block);
  }
  const keyOf = (at: Part, name: string): string => {
    const founder = families.get(wiring.blockOf(at));
    return founder?.kind === "tool" ? `${founder.name} ${name}` : "";
  };

  const handles = [...wiring.handles.values()].filter((handle) => families.has(wiring.blockOf(handle)));
  const wanted = new Set<string>();
  for (const handle of handles) {
    if (handle.meaning && wiring.isLive(handle)) wanted.add(keyOf(handle, `with ${handle.declaration.name}`));
  }
  for (const node of wiring.nodes) {
    if (node.kind === "reference" && !wiring.declarationOf(node.name)) wanted.add(keyOf(node, node.name.text));
  }
  const isWanted = (handle: Handle): boolean => {
    const { declaration, writings } = handle;
    const configuresInstance = writings.length > 0 || declaration.memoize;
    if (configuresInstance && wanted.has(keyOf(handle, `with ${declaration.name}`))) return true;
    return wanted.has(keyOf(handle, declaration.handle));
  };
  return reach<Part>(handles.filter(isWanted), wiring.needs);
}

function reverseParents(wiring: Wiring): (block: ast.Body) => ast.Body[] {
  return reverse(wiring.bodies, (block) => (block.kind === "tool" ? [wiring.parentOf(block) ?? []].flat() : []));
}

/** Some bridge uses every tool block, define and const. A document with no bridge is a library for others. */
export function unusedBlocks(context: Context): void {
  const { library, wiring } = context;
  if (library.bridges.size === 0) return;
  const used: Set<ast.Instruction> = reach<ast.Body>(library.bridges.values(), (block) => wiring.bodiesUsedBy(block));

  let readsAllConsts = false;
  for (const reference of wiring.constReads()) {
    if (!used.has(wiring.blockOf(reference))) continue;
    const [step] = reference.steps;
    const block = step && library.consts.get(step.key);
    if (block) used.add(block);
    if (!step && wiring.handleOf(reference.name)!.declaration.readsWhole) readsAllConsts = true;
  }

  const consts = readsAllConsts ? [] : library.consts.values();
  for (const block of [...library.tools.values(), ...library.defines.values(), ...consts]) {
    if (used.has(block)) continue;
    context.report("unused-block", block, `No bridge uses the ${block.kind} ${quote(block.name)}. Remove it.`);
  }
}
