/** What the tree tells the formatter that a token alone cannot, such as which kind of colon it is. */
import type { Instruction, Member, Rename, Statement } from "../ast.js";
import type { Source } from "../source.js";
import { childrenOf, type Node } from "../tree.js";

/** A stretch of text in which signs are spaced differently: JSON, or a name with its steps. */
export interface TextStretch {
  kind: "json" | "source";
  end: number;
}

/**
 * What a sign is for. A "literal" bracket opens an object, a list or a chain in parentheses. An "attached" one follows
 * a name with no space: `f(…)`, `a[…]`. A "key" colon has a space after it, and a "tight" sign has none.
 */
export type Purpose = "literal" | "attached" | "key" | "tight";

/** Each is found by an offset in the text. */
export class Landmarks {
  readonly beginnings = new Map<number, Statement | Instruction>();
  readonly stretches = new Map<number, TextStretch>();
  /** Where a `key: value`, a `...value` or a pair of a `rename` starts. */
  readonly members = new Set<number>();
  /** Signs have no nodes, so each entry is about the first such sign from its offset on. */
  readonly signs = new Map<number, [sign: string, purpose: Purpose][]>();

  constructor(
    private readonly source: Source,
    instructions: readonly Instruction[],
  ) {
    for (const block of instructions) {
      // The body of a shorthand bridge is not in the text, and of a one-line block only the chain is.
      if ("body" in block && !("shorthand" in block)) {
        if (!("oneLine" in block)) this.addStatements(block.body);
        for (const statement of block.body) this.visit(statement);
      }
      if (block.kind === "rename") this.addPairs(block);
      this.beginnings.set(source.startOf(block.loc), block);
    }
  }

  private visit(node: Node): void {
    const { source } = this;
    const start = source.startOf(node.loc);
    const { kind } = node;
    if (kind === "literal" || kind === "reference") {
      this.stretches.set(start, { kind: kind === "literal" ? "json" : "source", end: source.endOf(node.loc) });
    }
    if (kind === "pipe") this.addSign(start, ":", "tight");
    if (kind === "lookup") this.addSign(source.endOf(node.base.loc), "[", "attached");
    if (kind === "list") this.addSign(start, "[", "literal");
    if (kind === "group") this.addSign(start, "(", "literal");
    if (kind === "object") this.addSign(start, "{", "literal");
    if (kind === "call" || kind === "throwData") this.addSign(start, "(", "attached");
    if (kind === "object" || kind === "call" || kind === "throwData") {
      this.addMembers("startsBare" in node ? node.body.slice(1) : node.body);
    }
    if (kind === "scope" || (kind === "mapping" && !node.toValue)) this.addStatements(node.body);
    // A template is one token.
    if (node.kind !== "template") for (const child of childrenOf(node)) this.visit(child);
  }

  private addStatements(statements: readonly Statement[]): void {
    for (const statement of statements) {
      if (!("implied" in statement)) this.beginnings.set(this.source.startOf(statement.loc), statement);
    }
  }

  private addMembers(members: readonly Member[]): void {
    for (const { kind, loc } of members) {
      const start = this.source.startOf(loc);
      this.members.add(start);
      if (kind === "spread") this.addSign(start, "...", "tight");
      else this.addSign(start, ":", "key");
    }
  }

  private addPairs({ pairs, loc }: Rename): void {
    const { source } = this;
    if (source.text[source.endOf(loc) - 1] === "}") this.addSign(source.startOf(loc), "{", "literal");
    for (const pair of pairs) {
      this.members.add(source.startOf(pair.loc));
      if (pair.json.startsWith("-")) this.addSign(source.startOf(pair.loc), "-", "tight");
    }
  }

  private addSign(from: number, sign: string, purpose: Purpose): void {
    this.signs.set(from, [...(this.signs.get(from) ?? []), [sign, purpose]]);
  }
}
