import type { Tool } from "./tool.js";
import type { Toolbox } from "./toolbox.js";

/** What `std.rest` needs of the session that calls it. `scopeOf` finds it from a tool's context. */
export class ToolScope {
  private reads: Map<string, Promise<unknown>> | undefined = undefined;
  private client: Tool | undefined = undefined;

  constructor(private readonly toolbox: Toolbox) {}

  /** The `std.httpCall` of the tools map, which the user may have replaced. */
  get httpCall(): Tool | undefined {
    return (this.client ??= this.toolbox.find({ name: "std.httpCall" }));
  }

  /** The requests that equal reads share. */
  get sharedReads(): Map<string, Promise<unknown>> {
    return (this.reads ??= new Map<string, Promise<unknown>>());
  }

  /** To be called when something may have been written, which a later read must see. */
  forgetReads(): void {
    this.reads?.clear();
  }
}
