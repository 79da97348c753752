import { setTimeout as sleep } from "node:timers/promises";
import type { BridgeDocument } from "../language/ast.js";
import { walk } from "../language/tree.js";
import type { Tool, ToolMap } from "../runtime/tool.js";
import { Toolbox } from "../runtime/toolbox.js";
import { std } from "../std/index.js";

const POLL_MS = 5;

/**
 * A `force … catch null` goes on after its run has answered, and nothing in a run's result waits for it. A command
 * must, or it would cut such a call short when it exits.
 */
export class BackgroundCalls {
  private open = 0;
  private lastStartedAt = -Infinity;

  constructor(private readonly timeoutMs: number) {}

  /** The same tools, but counted while they run if the document can leave one running. */
  watch(document: BridgeDocument, tools: ToolMap = {}): ToolMap {
    const names: { name: string; tag?: string }[] = [];
    const backgroundForces: unknown[] = [];
    for (const block of document.instructions) {
      if (block.kind === "tool") names.push({ name: block.from });
      walk(block.kind === "const" ? [] : block.body, (node) => {
        if (node.kind === "with" && node.source === "tool") names.push(node);
        if (node.kind === "force" && !node.critical) backgroundForces.push(node);
      });
    }
    if (backgroundForces.length === 0) return tools;

    // A flat key outranks a namespace, so the user's own objects need no copying.
    const toolbox = new Toolbox(tools, std, document.version);
    const counted = new Map<Tool, Tool>();
    const watched = Object.setPrototypeOf({ ...tools }, Object.getPrototypeOf(tools) as object | null) as ToolMap;
    for (const { name, tag } of names) {
      const tagged = tag === undefined ? undefined : toolbox.findTagged(name, tag);
      const tool = tagged ?? toolbox.find({ name });
      if (!tool) continue;
      if (!counted.has(tool)) counted.set(tool, this.counting(tool));
      watched[tagged ? `${name}@${tag!}` : name] = counted.get(tool);
    }
    return watched;
  }

  /** Resolves when no call is running, or all that are have timed out. */
  async finished(): Promise<void> {
    do await sleep(POLL_MS);
    while (this.open > 0 && performance.now() < this.lastStartedAt + this.timeoutMs + POLL_MS);
  }

  private counting(tool: Tool): Tool {
    const ended = (): number => this.open--;
    const counting: Tool = (input, context) => {
      const result = tool(input, context);
      this.open++;
      this.lastStartedAt = performance.now();
      void (result instanceof Promise ? result : Promise.resolve()).then(ended, ended);
      return result;
    };
    return Object.assign(counting, { bridge: tool.bridge });
  }
}
