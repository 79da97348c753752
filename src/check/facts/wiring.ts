import type * as ast from "../../language/ast.js";
import { childrenOf, declarationsOf, type Node } from "../../language/tree.js";
import { DocumentPlan } from "../../plan/document-plan.js";
import type { HasFunction, Library, Meaning } from "../../plan/library.js";
import { relativeWritings } from "../../plan/expressions/objects.js";
import { meaningAsCallee, type Writing } from "../../plan/expressions/scope.js";
import { entryOf } from "../../support/collections.js";

/** A `with` line and the statements that wire it, or the name in a call and its arguments. */
export interface Handle {
  kind: "handle";
  declaration: ast.With;
  /** Absent for `input`, `output`, `context` and `const`. */
  meaning?: Meaning;
  writings: Writing[];
  /** Present for `name(…)`, whose handle no other wire can name. */
  call?: ast.Call;
}

/** A handle's own call or instance, or a pipe through it. */
export interface HandleCall {
  node: ast.With | ast.Pipe;
  handle: Handle;
}

/** The text of the blocks, indexed once for all the rules: where each node is, and what each name refers to. */
export class WiringIndex {
  readonly bodies: ast.Body[];
  readonly nodes: Node[] = [];
  readonly handles = new Map<ast.With, Handle>();
  private readonly places = new Map<Node, { block: ast.Body; mapping: ast.Mapping | undefined }>();
  private readonly declarations = new Map<ast.Name, ast.Declaration>();
  private readonly readers = new Map<ast.Declaration | ast.Define, Node[]>();
  /** Forces and the values of `on error`, which need no reader. */
  private readonly alwaysLive = new Set<Node>();
  private readonly handlesIn = new Map<ast.Body, Handle[]>();
  private knownPlan?: DocumentPlan;

  constructor(
    private readonly library: Library,
    private readonly hasFunction: HasFunction,
  ) {
    this.bodies = [...library.tools.values(), ...library.defines.values(), ...library.bridges.values()];
    for (const block of this.bodies) this.index(block);
  }

  get plan(): DocumentPlan {
    return (this.knownPlan ??= new DocumentPlan(this.library, this.hasFunction));
  }

  blockOf(node: Node | ast.Body): ast.Body {
    return "format" in node ? node : this.places.get(node)!.block;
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

  /** What a name or a call reads. */
  handleReadBy(read: ast.Reference | ast.Call): Handle | undefined {
    return read.kind === "call" ? this.handles.get(read.callee) : this.handleOf(read.name);
  }

  handlesOf(block: ast.Body): Handle[] {
    return this.handlesIn.get(block) ?? [];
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

  /** Whether a run of the node's block may evaluate it. A `with` line stands for the handle's own call, not for pipes. */
  isLive(node: Node): boolean {
    if (node.kind !== "with" && node.kind !== "alias")
      return this.alwaysLive.has(node) || this.plan.liveTerms.has(node);
    return this.readersOf(node).some((reader) => reader.kind !== "pipe" && this.isLive(reader));
  }

  /** The references, calls, pipes and forces that name a declaration, or the `with` lines that name a define. */
  readersOf(read: ast.Declaration | ast.Define): readonly Node[] {
    return this.readers.get(read) ?? [];
  }

  /** A `force` doesn't count, since it looks at no key of the value. */
  isReadTwice(read: ast.Declaration | ast.Define): boolean {
    let count = 0;
    return this.readersOf(read).some(({ kind }) => kind !== "force" && ++count > 1);
  }

  private index(block: ast.Body): void {
    const byId = declarationsOf(block);
    const byHandle = new Map(block.body.flatMap((line) => (line.kind === "with" ? [[line.handle, line]] : [])));
    const bind = (reader: Node, name: ast.Name, declaration: ast.Declaration | undefined): void => {
      if (!declaration) return;
      this.declarations.set(name, declaration);
      entryOf(this.readers, declaration, () => []).push(reader);
    };
    const visit = (node: Node, mapping: ast.Mapping | undefined, parent?: Node): void => {
      this.nodes.push(node);
      this.places.set(node, { block, mapping });
      if (node.kind === "with") this.handleFor(node, block);
      if (node.kind === "call") this.indexCall(node, block);
      if (node.kind === "force" || parent?.kind === "onError") this.alwaysLive.add(node);
      if (node.kind === "force") bind(node, node.target, byId.get(node.target.binding));
      if (node.kind === "pipe") bind(node, node.handle, byId.get(node.handle.binding));
      if (node.kind === "reference")
        bind(node, node.name, parent?.kind === "onError" ? byHandle.get(node.name.text) : byId.get(node.name.binding));
      if ((node.kind === "wire" || node.kind === "scope") && node.target.handle) {
        const declaration = byId.get(node.target.handle.binding) as ast.With;
        this.declarations.set(node.target.handle, declaration);
        this.handleFor(declaration, block).writings.push(node);
      }
      for (const child of childrenOf(node)) {
        visit(child, node.kind === "mapping" && child !== node.source ? node : mapping, node);
      }
    };
    for (const statement of block.body) visit(statement, undefined);
  }

  private indexCall(call: ast.Call, block: ast.Body): void {
    const handle = this.handleFor(call.callee, block);
    Object.assign(handle, { call, writings: call.body, meaning: handle.meaning && meaningAsCallee(handle.meaning) });
    this.readers.set(call.callee, [call]);
  }

  private handleFor(declaration: ast.With, block: ast.Body): Handle {
    return entryOf(this.handles, declaration, () => {
      const isNamed = declaration.source === "tool";
      const meaning = isNamed ? this.library.meaningOf(declaration, block, this.hasFunction) : undefined;
      if (meaning?.kind === "define") entryOf(this.readers, meaning.define, () => []).push(declaration);
      const handle: Handle = { kind: "handle", declaration, meaning, writings: [] };
      entryOf(this.handlesIn, block, () => []).push(handle);
      return handle;
    });
  }
}
