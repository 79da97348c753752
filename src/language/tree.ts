import type {
  Access,
  Body,
  Chain,
  Control,
  Declaration,
  Index,
  ObjectLiteral,
  Statement,
  Term,
  Ternary,
} from "./ast.js";

export type Node = Statement | Term | Control | Index;

/** The terms of a chain in written order, its `catch` last. */
export function termsOf(chain: Chain): (Term | Control)[] {
  const terms = [chain.first, ...chain.fallbacks.map((fallback) => fallback.value)];
  if (chain.catch) terms.push(chain.catch);
  return terms;
}

/** The chains directly inside `node`. */
export function chainsOf(node: Node): readonly Chain[] {
  if (node.kind === "list") return node.items;
  if (node.kind === "lookup") return [node.key];
  return "value" in node && "first" in node.value ? [node.value] : [];
}

/** The name or the call that an access starts with: the `const.rates` of `const.rates[code].symbol`. */
export function startOf(access: Access): Exclude<Access, { kind: "lookup" }> {
  return access.kind === "lookup" ? startOf(access.base) : access;
}

export function isControl(node: Node): node is Control {
  return node.kind === "throwData" || "message" in node || "level" in node;
}

/** Whether any of its steps is a `?.`, which then guards them all. */
export function isGuarded(access: Access): boolean {
  const isBaseGuarded = access.kind === "lookup" && (access.safe ?? isGuarded(access.base));
  return isBaseGuarded || access.steps.some((step) => step.safe);
}

/** The object literal that a chain consists of, if it has nothing else. */
export function loneObjectOf({ first, fallbacks, catch: recovery }: Chain): ObjectLiteral | undefined {
  return first.kind === "object" && fallbacks.length === 0 && !recovery ? first : undefined;
}

/** The nodes directly inside `node`, in written order. */
export function childrenOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case "alias":
    case "wire":
    case "spread":
    case "group":
      return termsOf(node.value);
    case "scope":
    case "object":
    case "throwData":
      return node.body;
    case "call":
      return [node.callee, ...node.body];
    case "lookup":
      return [node.base, ...termsOf(node.key)];
    case "list":
      return node.items.flatMap(termsOf);
    case "onError":
      return [node.value];
    case "mapping":
      return [node.source, ...(node.index ? [node.index] : []), ...node.body];
    case "template":
      return node.parts.filter((part) => typeof part !== "string");
    case "pipe":
      return [node.source];
    case "binary":
      return [node.left, node.right];
    case "not":
      return [node.operand];
    case "ternary":
      return [node.condition, node.whenTrue, node.whenFalse];
    case "with":
    case "index":
    case "force":
    case "literal":
    case "reference":
    case "throw":
    case "panic":
    case "continue":
    case "break":
      return [];
  }
}

/**
 * Whether the parser made this ternary to stand for one path, its `whenTrue`, so that the other two parts are in no
 * text. All its parts then have the path's place, while a written ternary starts before its last branch does. Stored
 * documents have those places too, which is why this is not a field of the node.
 */
export function standsForPath({ loc, whenFalse }: Ternary): boolean {
  return loc.startLine === whenFalse.loc.startLine && loc.startColumn === whenFalse.loc.startColumn;
}

/** Calls `visit` on each of `nodes` and on everything inside them, parents first. */
export function walk(nodes: readonly Node[], visit: (node: Node) => void): void {
  for (const node of nodes) {
    visit(node);
    walk(childrenOf(node), visit);
  }
}

/** The declarations of a block by their `id`, which is what a name's `binding` holds. */
export function declarationsOf(block: Body): Map<number, Declaration> {
  const declarations = new Map<number, Declaration>();
  walk(block.body, (node) => {
    if ("id" in node) declarations.set(node.id, node);
  });
  return declarations;
}
