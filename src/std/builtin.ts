import type { ToolContext, ToolMetadata } from "../runtime/calls/tool.js";

export type Input = Record<string, unknown>;

/** A tool that can also be called directly, with no context. */
export type Builtin<Output> = ((input: Input, context?: ToolContext) => Output) & { bridge: ToolMetadata };

/** Marks a function as a tool that answers at once and is too small to trace. */
export function builtin<Output>(tool: (input: Input, context?: ToolContext) => Output): Builtin<Output> {
  return Object.assign(tool, { bridge: { sync: true, trace: false } });
}
