import type * as ast from "../../language/ast.js";
import { checkFormat } from "../../language/document.js";
import { childrenOf, declarationsOf, isGuarded, termsOf, type Node } from "../../language/tree.js";

/** One way that a statement of a bridge can go. */
export interface TraversalEntry {
  /** Such as `price/fallback:0`. The root is `*`, or `(root)` for `empty-array`. A scope is `scope:<line>:<column>`. */
  id: string;
  /** `const` is a lone literal, `primary` any other first term, and `empty-array` a mapping over no elements. */
  kind: "const" | "primary" | "then" | "else" | "fallback" | "catch" | "empty-array" | "scope";
  /** The path written, without its handle. For an alias, its name. */
  target: string[];
  /** Its bit in an `executionTraceId`. −1 for a scope block, which has none. */
  bitIndex: number;
  /** Always −1. */
  wireIndex: number;
  /** The place of the branch itself. */
  loc?: ast.SourceLocation;
  /** The place of its whole statement. */
  wireLoc?: ast.SourceLocation;
  description?: string;
  /** The branch is that this term fails. */
  error?: true;
  /** Which of the chain's fallbacks it is, counted from 0. */
  fallbackIndex?: number;
  /** `falsy` follows `||`, and `nullish` follows `??`. */
  gateType?: "falsy" | "nullish";
}

export interface Branches {
  manifest: TraversalEntry[];
  terms: Map<ast.Term | ast.Control, { started: TraversalEntry; failed?: TraversalEntry }>;
  empty: Map<ast.Mapping, TraversalEntry>;
}

/** Lists the branches of a bridge's own body. */
export function buildTraversalManifest(bridge: ast.Bridge): TraversalEntry[] {
  if ((bridge as Partial<ast.Instruction> | undefined)?.kind !== "bridge") {
    throw new TypeError('Expected one of a document\'s instructions whose kind is "bridge".');
  }
  checkFormat([bridge]);
  return findBranches(bridge).manifest;
}

/** The entries of the manifest that a run took. */
export function decodeExecutionTrace(manifest: readonly TraversalEntry[], id: bigint): TraversalEntry[] {
  const bits = id.toString(2);
  return manifest.filter(({ bitIndex }) => bitIndex >= 0 && bits[bits.length - 1 - bitIndex] === "1");
}

export function findBranches(bridge: ast.Bridge): Branches {
  const finder = new BranchFinder(declarationsOf(bridge));
  finder.addBlock(bridge.body, []);
  const { entries, scopes, terms, empty } = finder;
  entries.sort((a, b) => Number(a.id > b.id) - Number(a.id < b.id));
  entries.forEach((entry, bitIndex) => (entry.bitIndex = bitIndex));
  return { manifest: [...entries, ...scopes], terms, empty };
}

function hasBranches(chain: ast.Chain): boolean {
  return termsOf(chain).length > 1 || chain.first.kind === "ternary" || chain.first.kind === "mapping";
}

type Details = Pick<TraversalEntry, "kind" | "description" | "loc" | "fallbackIndex" | "gateType">;

class BranchFinder {
  readonly entries: TraversalEntry[] = [];
  readonly scopes: TraversalEntry[] = [];
  readonly terms: Branches["terms"] = new Map();
  readonly empty: Branches["empty"] = new Map();
  private readonly uses = new Map<string, number>();

  constructor(private readonly declarations: Map<number, ast.Declaration>) {}

  addBlock(statements: readonly ast.Statement[], prefix: string[]): void {
    for (const statement of statements) {
      if (statement.kind === "alias") this.addStatement(statement, [statement.name]);
      if (statement.kind === "spread") this.addStatement(statement, prefix);
      if (statement.kind !== "wire" && statement.kind !== "scope") continue;
      const target = [...prefix, ...statement.target.path.map(String)];
      if (statement.kind === "wire") {
        this.addStatement(statement, target);
        continue;
      }
      const { loc } = statement;
      const id = `scope:${loc.startLine}:${loc.startColumn}`;
      this.scopes.push({ id, kind: "scope", target, bitIndex: -1, wireIndex: -1, loc, wireLoc: loc });
      this.addBlock(statement.body, target);
    }
  }

  private addStatement({ value: chain, loc: wireLoc }: Pick<ast.Wire, "value" | "loc">, target: string[]): void {
    const { first, fallbacks } = chain;
    const isAlone = fallbacks.length === 0 && !chain.catch;
    const name = target.join(".");
    const repeat = this.repeatOf(name);
    const base = `${name || "*"}${repeat}`;
    const add = (id: string, details: Details & { error?: true }): TraversalEntry => {
      this.entries.push({ id, target, bitIndex: 0, wireIndex: -1, wireLoc, ...details });
      return this.entries.at(-1)!;
    };
    const addTerm = (term: ast.Term | ast.Control, suffix: string, details: Details): void => {
      const started = add(`${base}/${suffix}`, { loc: term.loc, ...details });
      const isCovered = chain.catch !== undefined && term !== chain.catch;
      const errorId = `${base}/${suffix === "then" ? "primary" : suffix}/error`;
      const failure = { loc: term.loc, ...details, error: true as const, description: `${details.description!} fails` };
      this.terms.set(term, { started, failed: !isCovered && this.canFail(term) ? add(errorId, failure) : undefined });
    };

    if (first.kind === "ternary") {
      addTerm(first.whenTrue, "then", { kind: "then", description: "the branch for a true condition" });
      addTerm(first.whenFalse, "else", { kind: "else", description: "the branch for a false condition" });
    } else if (isAlone && first.kind === "literal") {
      addTerm(first, "const", { kind: "const", loc: wireLoc, description: "the constant" });
    } else if (!isAlone || (first.kind !== "mapping" && first.kind !== "object")) {
      addTerm(first, "primary", { kind: "primary", loc: wireLoc, description: "the first source" });
    }
    fallbacks.forEach(({ operator, value }, fallbackIndex) => {
      const gateType = operator === "||" ? "falsy" : "nullish";
      const description = `the fallback after ${operator}`;
      addTerm(value, `fallback:${fallbackIndex}`, { kind: "fallback", fallbackIndex, gateType, description });
    });
    if (chain.catch) addTerm(chain.catch, "catch", { kind: "catch", description: "the catch" });

    for (const term of termsOf(chain)) {
      this.addInner(term.kind === "mapping" ? term.source : term, target);
      if (term.kind !== "mapping") continue;
      const id = `${name || "(root)"}${repeat}/empty-array`;
      this.empty.set(term, add(id, { kind: "empty-array", loc: term.loc, description: "an empty list" }));
      this.addBlock(term.body, target);
    }
  }

  /** Adds the wires and chains that stand inside an expression. */
  private addInner(node: Node, target: string[]): void {
    const addChain = (value: ast.Chain, path: string[]): void => {
      if (hasBranches(value)) this.addStatement({ value, loc: node.loc }, path);
      else this.addInner(value.first, path);
    };
    if (node.kind === "object") this.addBlock(node.body, target);
    else if (node.kind === "call") this.addBlock(node.body, [node.callee.name]);
    else if (node.kind === "throwData") this.addBlock(node.body, ["throw"]);
    else if (node.kind === "group") addChain(node.value, target);
    else if (node.kind === "list") node.items.forEach((item, index) => addChain(item, [...target, String(index)]));
    else if (node.kind === "lookup") {
      this.addInner(node.base, target);
      addChain(node.key, target);
    } else for (const child of childrenOf(node)) this.addInner(child, target);
  }

  /** Nothing for the first statement with this target, then `#1`, `#2`… */
  private repeatOf(name: string): string {
    const earlier = this.uses.get(name) ?? 0;
    this.uses.set(name, earlier + 1);
    return earlier === 0 ? "" : `#${earlier}`;
  }

  /** Whether it reads a tool with no `?.`. The members of an object and the terms of a group have branches of their own. */
  private canFail(node: Node): boolean {
    if (node.kind === "pipe") return true;
    if (node.kind === "mapping") return this.canFail(node.source);
    if (node.kind === "object" || node.kind === "group" || node.kind === "throwData") return false;
    if ("steps" in node && isGuarded(node)) return false;
    if (node.kind === "list") return node.items.some((item) => this.canFailUnnoted(item));
    if (node.kind === "lookup") return this.canFail(node.base) || this.canFailUnnoted(node.key);
    if (node.kind !== "reference") return node.kind === "call" || childrenOf(node).some((child) => this.canFail(child));
    const declaration = this.declarations.get(node.name.binding);
    return declaration?.kind === "with" && declaration.source === "tool" && declaration.name !== "parent";
  }

  /** Whether an item of a list or a computed key can fail, with no branch of its own to note that. */
  private canFailUnnoted(chain: ast.Chain): boolean {
    return !hasBranches(chain) && this.canFail(chain.first);
  }
}
