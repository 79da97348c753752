/** `input`, `output`, `parent`, `context` and `const` need no `with` line. The tree gets one, marked `implied`. */
import { entryOf } from "../../support/collections.js";
import type { Body, Name, With } from "../ast.js";
import { builtInSource } from "./keywords.js";
import type { Names } from "./names.js";
import { declarationsOf } from "../tree.js";

export function impliedNamesIn(block: Pick<Body, "kind">): string[] {
  return [...(block.kind === "tool" ? [] : ["input", "output"]), "parent", "context", "const"];
}

export class ImpliedNames {
  private readonly lines = new Map<string, With>();
  private firstId: number | undefined;

  constructor(private readonly block: Body) {}

  /** After `with input as i`, the input has one name only. */
  offered(names: Names): string[] {
    return impliedNamesIn(this.block).filter((name) => !names.declares(name));
  }

  offers(name: string, names: Names): boolean {
    return this.offered(names).includes(name);
  }

  /** The line for a name that nothing declares, if it may go without one. It has the place of the first use. */
  use({ text: name, loc }: Name, names: Names): With | undefined {
    if (!this.offers(name, names)) return undefined;
    return entryOf(this.lines, name, () => {
      this.firstId ??= [...declarationsOf(this.block).keys()].reduce((free, id) => Math.max(free, id + 1), 0);
      const source = builtInSource(name) ?? "tool";
      return { kind: "with", id: this.firstId + this.lines.size, source, name, handle: name, implied: true, loc };
    });
  }

  used(): With[] {
    return [...this.lines.values()];
  }
}
