/** Follows a document's wires backwards from its outputs, so a diagram shows just what a run may evaluate. */
import { Toolkit } from "../../check/facts/toolkit.js";
import { WiringIndex, type Handle } from "../../check/facts/wiring.js";
import type * as ast from "../../language/ast.js";
import { nameOf } from "../../language/document.js";
import { childrenOf, standsForPath } from "../../language/tree.js";
import { catalogueOf } from "../../plan/catalogue.js";
import { relativeWritings, writesOf } from "../../plan/expressions/objects.js";
import type { Writing } from "../../plan/expressions/scope.js";
import type { ToolMap } from "../../runtime/calls/tool.js";
import { Diagram, type Box } from "./diagram.js";

/** How a value is come to, if it is not simply what its wire gives. */
interface Way {
  /** The word that leads to the value, if it is not the wire's first choice. */
  fallback?: string;
  /** The value only chooses what goes there: it is a condition, or a computed key. */
  choice?: "if" | "key";
}

/** Where a value goes: a box, and the path within it. */
interface Sink extends Way {
  box: Box;
  path: string;
}

/** Gives the sink for a path below a target, which only an object, a list or a mapping has. */
type SinkAt = (path: string) => Sink;

/** A diagram for each bridge, or for the one named, and then one for each define that they use. */
export function drawWiring(document: ast.BridgeDocument, tools: ToolMap | undefined, operation?: string): Diagram[] {
  const { library } = catalogueOf(document);
  const wiring = new WiringIndex(library, new Toolkit(tools, document.version).has);
  const bridges = operation === undefined ? library.bridges.values() : [library.bridges.get(operation)!];
  const blocks = new Set<ast.Bridge | ast.Define>(bridges);
  const diagrams: Diagram[] = [];
  for (const block of blocks) diagrams.push(new Drawing(wiring, block, (define) => blocks.add(define)).finish());
  return diagrams;
}

class Drawing {
  private readonly diagram: Diagram;
  /** A queue, not recursion: a chain of aliases can be of any length. */
  private readonly work: (() => void)[] = [];

  constructor(
    private readonly wiring: WiringIndex,
    private readonly block: ast.Bridge | ast.Define,
    private readonly onDefine: (define: ast.Define) => void,
  ) {
    this.diagram = new Diagram(block.kind === "define" ? `define ${block.name}` : nameOf(block));
  }

  finish(): Diagram {
    this.drawWrites(this.wiring.resultOf(this.block), (path) => this.field(path));
    this.drawForces(this.block, () => this.diagram.box("forced", "field", ["(forced)"]));
    for (const step of this.work) step();
    return this.diagram;
  }

  private field(path: string): Sink {
    return { box: this.diagram.box(`field ${path}`, "field", [path || "(result)"]), path: "" };
  }

  private drawWrites(writings: Writing[], sinkAt: SinkAt, way: Way = {}): void {
    for (const { statement, path } of writesOf(writings)) {
      this.drawChain(statement.value, (below) => sinkAt(joinPath(path.join("."), below)), way);
    }
  }

  private drawChain({ first, fallbacks, catch: rescue }: ast.Chain, sinkAt: SinkAt, way: Way = {}): void {
    this.drawTerm(first, sinkAt, way);
    for (const { operator, value } of fallbacks) this.drawTerm(value, sinkAt, { ...way, fallback: operator });
    if (rescue) this.drawTerm(rescue, sinkAt, { ...way, fallback: "catch" });
  }

  private drawTerm(term: ast.Term | ast.Control, sinkAt: SinkAt, way: Way = {}): void {
    const here = (): Sink => ({ ...sinkAt(""), ...way });
    const inElement: SinkAt = (path) => sinkAt(joinPath("[]", path));
    switch (term.kind) {
      case "mapping":
        return this.drawMapping(term, inElement, way);
      case "group":
        return this.drawChain(term.value, sinkAt, way);
      case "object":
        return this.drawWrites(term.body, sinkAt, way);
      case "list":
        return term.items.forEach((item) => this.drawChain(item, inElement, way));
      case "throwData":
        return this.drawWrites(term.body, here);
      case "reference":
      case "call":
      case "lookup":
        return this.drawAccess(term, "", here());
      case "pipe": {
        const sink = here();
        const box = this.callOf(term, this.wiring.handleOf(term.handle)!);
        this.connect(box, "", sink);
        return this.drawTerm(term.source, () => ({ box, path: term.path.join(".") }));
      }
      case "ternary":
        this.drawTerm(term.whenTrue, sinkAt, way);
        if (standsForPath(term)) return;
        this.drawTerm(term.whenFalse, sinkAt, way);
        return this.drawTerm(term.condition, sinkAt, { ...way, choice: "if" });
      case "binary":
      case "not":
      case "template":
      case "literal":
      case "throw":
      case "panic":
      case "continue":
      case "break": {
        // A field that holds a constant gets its box too.
        const sink = here();
        for (const operand of childrenOf(term)) this.drawTerm(operand as ast.Expression, () => sink);
      }
    }
  }

  private drawMapping(mapping: ast.Mapping, inElement: SinkAt, way: Way): void {
    const box = this.elementOf(mapping);
    this.drawTerm(mapping.source, () => ({ box, path: "" }), way);
    this.drawWrites(relativeWritings(mapping.body), inElement);
    this.drawForces(mapping, () => box);
  }

  /** A computed step is drawn as `[]`, and `after` is the path that follows the access's own steps. */
  private drawAccess(access: ast.Access, after: string, sink: Sink): void {
    const path = joinPath(access.steps.map(({ key }) => key).join("."), after);
    if (access.kind === "lookup") {
      this.drawAccess(access.base, joinPath("[]", path), sink);
      return this.drawChain(access.key, () => ({ ...sink, choice: "key" }));
    }
    const declaration = access.kind === "call" ? access.callee : this.wiring.declarationOf(access.name);
    const origin = declaration && this.originOf(declaration, path);
    if (origin) this.connect(origin.box, origin.path, sink);
  }

  private drawForces({ body }: ast.Body | ast.Mapping, boxOfOwner: () => Box): void {
    for (const line of body) {
      const origin = line.kind === "force" && this.originOf(this.wiring.declarationOf(line.target)!, "");
      if (origin) this.connect(origin.box, "force", { box: boxOfOwner(), path: "" });
    }
  }

  /** The box that a reference reads, and what is left of its path. */
  private originOf(declaration: ast.Declaration, path: string): Sink | undefined {
    if (declaration.kind === "mapping") return { box: this.elementOf(declaration), path };
    if (declaration.kind === "index")
      return { box: this.elementOf(this.wiring.mappingAround(declaration)!), path: "index" };
    if (declaration.kind === "alias") return { box: this.aliasOf(declaration), path };
    const handle = this.wiring.handles.get(declaration)!;
    if (handle.meaning && handle.meaning.kind !== "parent") return { box: this.callOf(declaration, handle), path };
    if (declaration.source === "output") return undefined;
    const name = joinPath(handle.meaning ? "parent" : declaration.source, path);
    return { box: this.diagram.box(`source ${name}`, "source", [name]), path: "" };
  }

  private elementOf(mapping: ast.Mapping): Box {
    return this.diagram.box(mapping, "value", [`each ${mapping.iterator}`]);
  }

  private aliasOf(alias: ast.Alias): Box {
    return this.diagram.box(alias, "value", [alias.name], (box) => {
      this.work.push(() => this.drawChain(alias.value, (path) => ({ box, path })));
    });
  }

  /** A handle's own call, or the call that a pipe makes through it. */
  private callOf(call: ast.With | ast.Pipe, handle: Handle): Box {
    const { meaning, declaration, writings } = handle;
    const lines = [...new Set([declaration.handle, declaration.name])];
    return this.diagram.box(call, meaning?.kind === "define" ? "define" : "tool", lines, (box) => {
      this.work.push(() => {
        if (meaning?.kind === "define") this.onDefine(meaning.define);
        for (const block of meaning?.kind === "tool" ? meaning.blocks : []) this.drawToolBlock(block, box);
        this.drawWrites(writings, (path) => ({ box, path }));
      });
    });
  }

  private drawToolBlock(block: ast.ToolBlock, box: Box): void {
    this.drawWrites(this.wiring.resultOf(block), (path) => ({ box, path }));
    this.drawForces(block, () => box);
    for (const line of block.body) {
      if (line.kind === "onError") this.drawTerm(line.value, () => ({ box, path: "", fallback: "on error" }));
    }
  }

  private connect(from: Box, read: string, { box, path, fallback, choice }: Sink): void {
    const words = [fallback, choice, read, path && `→ ${path}`];
    this.diagram.connect(from, box, words.filter(Boolean).join(" "), fallback !== undefined);
  }
}

function joinPath(above: string, below: string): string {
  return above === "" || below === "" || below.startsWith("[") ? above + below : `${above}.${below}`;
}
