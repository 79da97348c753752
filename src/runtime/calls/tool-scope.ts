import { SequenceMap } from "../../support/sequence-map.js";
import type { Tool } from "./tool.js";
import type { Toolbox } from "./toolbox.js";

/** The reads of `std.rest` since the last write, which equal ones share. */
export class SharedReads {
  private requests: Map<string, Promise<unknown>> | undefined = undefined;
  private inputs: SequenceMap<object> | undefined = undefined;

  get byRequest(): Map<string, Promise<unknown>> {
    return (this.requests ??= new Map<string, Promise<unknown>>());
  }

  get byInput(): SequenceMap<object> {
    return (this.inputs ??= new SequenceMap());
  }

  /** To be called when a batch leaves. A call that comes later goes with the next one, even if it is a repeat. */
  forgetInputs(): void {
    this.inputs = undefined;
  }

  /** To be called when something may have been written, which a later read must see. */
  forget(): void {
    this.requests = this.inputs = undefined;
  }
}

/** What `std.rest` needs of the session that calls it. `scopeOf` finds it from a tool's context. */
export class ToolScope {
  readonly sharedReads = new SharedReads();
  private client: Tool | undefined = undefined;

  constructor(private readonly toolbox: Toolbox) {}

  /** The `std.httpCall` of the tools map, which the user may have replaced. */
  get httpCall(): Tool | undefined {
    return (this.client ??= this.toolbox.find({ name: "std.httpCall" }));
  }
}
