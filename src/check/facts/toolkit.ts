import type { HasFunction, ToolMeaning } from "../../plan/library.js";
import type { Tool, ToolMap } from "../../runtime/calls/tool.js";
import { Toolbox } from "../../runtime/calls/toolbox.js";
import { std } from "../../std/index.js";
import { namesIn } from "../../std/names.js";

/** What the check knows of the tools. Without a tools map, that is the standard library alone. */
export class Toolkit {
  /** Why no run can start, if the document's header asks for a newer library. */
  readonly refusal?: string;
  private readonly toolbox: Toolbox;
  private knownNames?: string[];

  constructor(
    readonly given: ToolMap | undefined,
    version: string | undefined,
  ) {
    try {
      this.toolbox = new Toolbox(given ?? {}, std, version);
    } catch (error) {
      this.refusal = (error as Error).message;
      this.toolbox = new Toolbox(given ?? {}, std, undefined);
    }
  }

  readonly has: HasFunction = (name, tag) => this.toolbox.has({ name, tag });

  find(tool: Pick<ToolMeaning, "name" | "tag">): Tool | undefined {
    return this.toolbox.find(tool);
  }

  /** Whether the function is sure to be missing. Without a tools map, that is known only of untagged names in `std`. */
  lacks({ name, tag }: Pick<ToolMeaning, "name" | "tag">): boolean {
    const isKnowable = name.startsWith("std.")
      ? this.refusal === undefined && (this.given !== undefined || tag === undefined)
      : this.given !== undefined;
    return isKnowable && !this.find({ name, tag });
  }

  /** The names of the functions, for suggestions. */
  names(): string[] {
    return (this.knownNames ??= [...namesIn({ std, ...this.given }), ...namesIn(this.given?.std ?? std)]);
  }
}
