import type { Body } from "./ast.js";
import { isControl, walk, type Node } from "./tree.js";

const SINCE_FORMAT_2 = new Set<Node["kind"]>(["call", "lookup", "object", "list", "group", "throwData", "index"]);

/** The lowest format whose readers can run a block. */
export function formatOf({ body }: Body): Body["format"] {
  let format: Body["format"] = 1;
  walk(body, (node) => {
    const hasControlBranch = node.kind === "ternary" && (isControl(node.whenTrue) || isControl(node.whenFalse));
    if (SINCE_FORMAT_2.has(node.kind) || hasControlBranch || (node.kind === "mapping" && node.toValue)) format = 2;
  });
  return format;
}
