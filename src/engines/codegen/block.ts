import { entryOf } from "../../support/collections.js";
import { indent, type Listing } from "./listing.js";

/** The statements of one block of a generated function. */
export class Block {
  readonly lines: string[] = [];
  private readonly kept = new Map<string, string>();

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

  /** The variable that this block, or one around it, keeps a value in. It is declared if there is none yet. */
  once(key: string, hint: string, code = (): string => key): string {
    return this.recall(key) ?? entryOf(this.kept, key, () => this.declare("const", hint, code()));
  }

  private recall(key: string): string | undefined {
    return this.kept.get(key) ?? this.outer?.recall(key);
  }
}
