import type { HasFunction, ToolMeaning } from "../../plan/library.js";
import type { Tool, ToolMap } from "../../runtime/calls/tool.js";
import { Toolbox } from "../../runtime/calls/toolbox.js";
import { std } from "../../std/index.js";

/** How deep into namespaces near names are looked for. */
const DEEPEST_SUGGESTION = 3;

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

  /** Whether the function is sure to be missing when a request needs it. */
  lacks({ name, tag }: Pick<ToolMeaning, "name" | "tag">): boolean {
    const isKnowable = name.startsWith("std.")
      ? this.refusal === undefined && (this.given !== undefined || tag === undefined)
      : this.given !== undefined;
    return isKnowable && !this.find({ name, tag });
  }

  /** The names of the functions, for suggestions. */
  names(): string[] {
    return (this.knownNames ??= [...namesIn({ std, ...this.given }, 1), ...namesIn(this.given?.std ?? std, 1)]);
  }
}

function namesIn(namespace: object, depth: number): string[] {
  // By descriptor, so that no getter of the user's is run for the sake of a hint.
  return Object.entries(Object.getOwnPropertyDescriptors(namespace)).flatMap(([key, descriptor]) => {
    const value: unknown = descriptor.value;
    if (typeof value === "function") return key;
    if (typeof value !== "object" || value === null || depth === DEEPEST_SUGGESTION) return [];
    return namesIn(value, depth + 1).map((name) => `${key}.${name}`);
  });
}
