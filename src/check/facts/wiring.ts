import type * as ast from "../../language/ast.js";
import { childrenOf, declarationsOf, type Node } from "../../language/tree.js";
import type { HasFunction, Library, Meaning } from "../../plan/library.js";
import { relativeWritings } from "../../plan/expressions/objects.js";
import type { Writing } from "../../plan/expressions/scope.js";
import { entryOf } from "../../support/collections.js";
import { reach } from "./graph.js";

/** A `with` line, and the statements that wire it. */
export interface Handle {
  kind: "handle";
  declaration: ast.With;
  /** Absent for `input`, `output`, `context` and `const`. */
  meaning?: Meaning;
  writings: Writing[];
}

/** What a run may evaluate. A `With` stands for the handle's own call, and a `Handle` for the input that pipes share. */
export type WiringNode = Node | Handle | ast.Body;

/** A handle's own call or instance, or a pipe through it. */
export interface HandleCall {
  node: ast.With | ast.Pipe;
  handle: Handle;
}

/** The blocks that count, indexed once for all the rules: where each node is, what it names and what it needs. */
export class WiringIndex {
  readonly bodies: ast.Body[];
  readonly nodes: Node[] = [];
  readonly handles = new Map<ast.With, Handle>();
  private readonly places = new Map<Node, { block: ast.Body; mapping: ast.Mapping | undefined }>();
  private readonly declarations = new Map<ast.Name, ast.Declaration>();
  private readonly readCounts = new Map<ast.Declaration | ast.Define, number>();
  private readonly handlesIn = new Map<ast.Body, Handle[]>();
  private live?: Set<WiringNode>;

  constructor(
    private readonly library: Library,
    private readonly hasFunction: HasFunction,
  ) {
    this.bodies = [...library.tools.values(), ...library.defines.values(), ...library.bridges.values()];
    for (const block of this.bodies) this.index(block);
  }

  blockOf(part: WiringNode): ast.Body {
    if (part.kind === "handle") return this.blockOf(part.declaration);
    return "format" in part ? part : this.places.get(part)!.block;
  }

  isInMapping(node: Node): boolean {
    return this.mappingAround(node) !== undefined;
  }

  /** The innermost mapping that has the node in its body. */
  mappingAround(node: Node): ast.Mapping | undefined {
    return this.places.get(node)!.mapping;
  }

  /** `undefined` only for an `on error <-` that names no handle of its own block. */
  declarationOf(name: ast.Name): ast.Declaration | undefined {
    return this.declarations.get(name);
  }

  handleOf(name: ast.Name): Handle | undefined {
    const declaration = this.declarationOf(name);
    return declaration?.kind === "with" ? this.handles.get(declaration) : undefined;
  }

  handlesOf(block: ast.Body): Handle[] {
    return this.handlesIn.get(block) ?? [];
  }

  /** How many references and pipes read a declaration, or how many `with` lines name a define. */
  readCount(read: ast.Declaration | ast.Define): number {
    return this.readCounts.get(read) ?? 0;
  }

  /** The statements that build the output of a bridge or a define, or a tool block's part of the input. */
  resultOf(block: ast.Body): Writing[] {
    if (block.kind === "tool") return relativeWritings(block.body);
    return block.body.filter(
      (line): line is ast.Wire | ast.ScopeBlock =>
        (line.kind === "wire" || line.kind === "scope") &&
        this.handleOf(line.target.handle!)?.declaration.source === "output",
    );
  }

  /** The tool block that `from` names, unless it names a function. */
  parentOf(block: ast.ToolBlock): ast.ToolBlock | undefined {
    const parent = this.library.tools.get(block.from);
    return parent !== block && (block.parentAbove || !this.hasFunction(block.from)) ? parent : undefined;
  }

  /** The define or tool block that a handle stands for. */
  bodyBehind({ meaning }: Handle): ast.Body | undefined {
    if (meaning?.kind === "define") return meaning.define;
    return meaning?.kind === "tool" ? meaning.blocks.at(-1) : undefined;
  }

  /** The defines and tool blocks that a block names. */
  bodiesUsedBy(block: ast.Body): ast.Body[] {
    const used = this.handlesOf(block).map((handle) => this.bodyBehind(handle));
    return [...used, block.kind === "tool" ? this.parentOf(block) : undefined].filter((body) => body !== undefined);
  }

  /** The calls of tools and the instances of defines that something reads. */
  calls(): HandleCall[] {
    return this.nodes.flatMap((node) => {
      if ((node.kind !== "with" && node.kind !== "pipe") || !this.isLive(node)) return [];
      const handle = node.kind === "with" ? this.handles.get(node)! : this.handleOf(node.handle)!;
      return handle.meaning && handle.meaning.kind !== "parent" ? { node, handle } : [];
    });
  }

  constReads(): ast.Reference[] {
    return this.nodes.filter(
      (node): node is ast.Reference =>
        node.kind === "reference" && this.handleOf(node.name)?.declaration.source === "const",
    );
  }

  /** Whether a run of the part's block may evaluate it. */
  isLive(part: WiringNode): boolean {
    return (this.live ??= reach<WiringNode>(this.bodies, this.needs)).has(part);
  }

  /** What evaluating a part may evaluate next, within its own block. */
  readonly needs = (part: WiringNode): readonly WiringNode[] => {
    switch (part.kind) {
      case "bridge":
      case "define":
      case "tool":
        return [...this.resultOf(part), ...part.body.filter(({ kind }) => kind === "force" || kind === "onError")];
      case "handle":
        return part.meaning ? part.writings : [];
      case "with":
        return [this.handles.get(part)!];
      case "pipe":
        return [part.source, this.handleOf(part.handle)!];
      case "scope":
        return relativeWritings(part.body);
      case "mapping":
        return [part.source, ...relativeWritings(part.body)];
      case "force":
      case "reference": {
        const declaration = this.declarationOf(part.kind === "force" ? part.target : part.name);
        return declaration ? [declaration.kind === "mapping" ? declaration.source : declaration] : [];
      }
      default:
        return childrenOf(part);
    }
  };

  /** `needs`, going on into the defines and tool blocks that are used. */
  readonly needsAcrossBlocks = (part: WiringNode): readonly WiringNode[] => {
    const body = part.kind === "handle" ? this.bodyBehind(part) : part.kind === "tool" && this.parentOf(part);
    return body ? [...this.needs(part), body] : this.needs(part);
  };

  private index(block: ast.Body): void {
    const byId = declarationsOf(block);
    const byHandle = new Map(block.body.flatMap((line) => (line.kind === "with" ? [[line.handle, line]] : [])));
    const bind = (name: ast.Name, declaration: ast.Declaration | undefined): void => {
      if (declaration) this.declarations.set(name, declaration);
    };
    const visit = (node: Node, mapping: ast.Mapping | undefined, parent?: Node): void => {
      this.nodes.push(node);
      this.places.set(node, { block, mapping });
      if (node.kind === "with") this.handleFor(node, block);
      if (node.kind === "force") bind(node.target, byId.get(node.target.binding));
      if (node.kind === "pipe") {
        bind(node.handle, byId.get(node.handle.binding));
        this.countRead(byId.get(node.handle.binding)!);
      }
      if (node.kind === "reference") {
        const declaration = parent?.kind === "onError" ? byHandle.get(node.name.text) : byId.get(node.name.binding);
        bind(node.name, declaration);
        if (declaration) this.countRead(declaration);
      }
      if ((node.kind === "wire" || node.kind === "scope") && node.target.handle) {
        const declaration = byId.get(node.target.handle.binding) as ast.With;
        bind(node.target.handle, declaration);
        this.handleFor(declaration, block).writings.push(node);
      }
      for (const child of childrenOf(node)) {
        visit(child, node.kind === "mapping" && child !== node.source ? node : mapping, node);
      }
    };
    for (const statement of block.body) visit(statement, undefined);
  }

  private handleFor(declaration: ast.With, block: ast.Body): Handle {
    return entryOf(this.handles, declaration, () => {
      const isNamed = declaration.source === "tool";
      const meaning = isNamed ? this.library.meaningOf(declaration, block, this.hasFunction) : undefined;
      if (meaning?.kind === "define") this.countRead(meaning.define);
      const handle: Handle = { kind: "handle", declaration, meaning, writings: [] };
      entryOf(this.handlesIn, block, () => []).push(handle);
      return handle;
    });
  }

  private countRead(read: ast.Declaration | ast.Define): void {
    this.readCounts.set(read, this.readCount(read) + 1);
  }
}
