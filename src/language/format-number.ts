import type { Body } from "./ast.js";
import { isControl, walk, type Node } from "./tree.js";

const SINCE_FORMAT_2 = new Set<Node["kind"]>(["call", "lookup", "object", "list", "group", "throwData", "index"]);

export function needsFormat2(node: Node): boolean {
  if (node.kind === "ternary") return isControl(node.whenTrue) || isControl(node.whenFalse);
  return node.kind === "mapping" ? node.toValue === true : SINCE_FORMAT_2.has(node.kind);
}

/** The lowest format whose readers can run a block. */
export function formatOf({ body }: Body): Body["format"] {
  let format: Body["format"] = 1;
  walk(body, (node) => {
    if (needsFormat2(node)) format = 2;
  });
  return format;
}
