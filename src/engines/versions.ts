import type { DocumentLike } from "../language/ast.js";
import { asDocument, versionParts } from "../language/document.js";
import { walk } from "../language/tree.js";
import type { ToolMap } from "../runtime/calls/tool.js";
import { satisfies, Toolbox } from "../runtime/calls/toolbox.js";

/** Throws for the first `@` tag that the tools map doesn't meet. A run would use the untagged tool instead. */
export function checkHandleVersions(instructions: DocumentLike, tools: ToolMap, stdVersion: string): void {
  const toolbox = new Toolbox(tools, undefined, undefined);
  for (const block of asDocument(instructions).instructions) {
    if (!("body" in block)) continue;
    walk(block.body, (node) => {
      if (node.kind !== "with" || node.tag === undefined || toolbox.findTagged(node.name, node.tag)) return;
      const tool = `${node.name}@${node.tag}`;
      const cure = `Add it to tools as "${tool}", or remove the tag on line ${node.loc.startLine}.`;
      if (!node.name.startsWith("std.")) throw new Error(`Tool "${tool}" is not available. ${cure}`);
      if (satisfies(stdVersion, node.tag)) return;
      const wanted = versionParts(node.tag).slice(0, 2).join(".");
      throw new Error(`Tool "${tool}" requires standard library ≥ ${wanted}, but this one is ${stdVersion}. ${cure}`);
    });
  }
}
