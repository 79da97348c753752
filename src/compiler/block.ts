import type { Slot } from "../plan/plan.js";
import { indent, type Listing } from "./listing.js";

/** The statements of one block of a generated function. */
export class Block {
  readonly lines: string[] = [];
  private readonly reads = new Map<Slot, { frame: string; variable: string }>();

  constructor(
    private readonly listing: Listing,
    private readonly outer?: Block,
  ) {}

  add(line: string): void {
    this.lines.push(line);
  }

  /** Declares a variable, and gives its name. */
  declare(keyword: "const" | "let", hint: string, code?: string): string {
    const name = this.listing.name(hint);
    this.add(code === undefined ? `${keyword} ${name};` : `${keyword} ${name} = ${code};`);
    return name;
  }

  /** Adds `head { variable = … }`, where `compute` writes what leads to the value and gives its code. */
  assignIn(head: string, variable: string, compute: (inner: Block) => string): void {
    const inner = new Block(this.listing, this);
    const assignment = `${variable} = ${compute(inner)};`;
    if (inner.lines.length === 0) return this.add(`${head} ${assignment}`);
    for (const line of [`${head} {`, ...indent([...inner.lines, assignment]), "}"]) this.add(line);
  }

  /** The variable that this block, or one around it, has read a slot into. */
  recall(frame: string, slot: Slot): string | undefined {
    const read = this.reads.get(slot);
    return read?.frame === frame ? read.variable : this.outer?.recall(frame, slot);
  }

  remember(frame: string, slot: Slot, variable: string): void {
    this.reads.set(slot, { frame, variable });
  }
}
