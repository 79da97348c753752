import type * as ast from "../language/ast.js";
import type { Node } from "../language/tree.js";
import { entryOf } from "../support/collections.js";
import type { WriteLine } from "./expressions/objects.js";
import { planRead } from "./expressions/references.js";
import type { Scope } from "./expressions/scope.js";
import { planBlocks } from "./expressions/tool-blocks.js";
import type { HasFunction, Library } from "./library.js";
import type { Entry, Expr, Slot } from "./plan.js";
import { Planner } from "./planner.js";

export type Planned = Expr | Slot;

/**
 * All the blocks of a document planned together, with the way back to their text. It is for the check, and is never
 * run. A define that many bridges use is planned once here, where their own plans would each have a copy.
 */
export class DocumentPlan {
  /** Of each bridge and define. */
  readonly results = new Map<ast.Body, Expr>();
  /** The terms that a run of their block may evaluate. The planner reaches no others by itself. */
  readonly liveTerms: ReadonlySet<Node>;
  /** The expressions of those terms, and the slots of the calls that they make. */
  readonly live: ReadonlySet<Planned>;
  /** The statements that each entry of an object was made from. Several wires to one path make one entry. */
  readonly lines = new Map<Entry, WriteLine[]>();
  readonly scopes: Scope[] = [];
  private readonly nodes = new Map<Planned, Node>();
  private readonly planned = new Map<Node, Planned[]>();

  constructor(library: Library, hasFunction: HasFunction) {
    const planner = new Planner(library, ({ name, tag }) => hasFunction(name, tag), this);
    for (const bridge of library.bridges.values()) this.results.set(bridge, planner.planResult(bridge));
    for (const define of library.defines.values()) {
      const output = planner.definePlan(define).readOutput(undefined, { block: 0, loc: define.loc });
      planner.catchUp();
      this.results.set(define, output.slot.value);
    }
    planner.catchUp();
    const plannedBlocks = new Set(this.scopes.map(({ block }) => block));
    for (const block of [...library.tools.values()].reverse()) {
      if (plannedBlocks.has(block)) continue;
      const meaning = library.chainOf(block, hasFunction);
      planBlocks(meaning.blocks, planner.toolName(meaning), planner);
      for (const ancestor of meaning.blocks) plannedBlocks.add(ancestor);
    }
    planner.catchUp();
    this.liveTerms = new Set(this.planned.keys());
    this.live = new Set(this.nodes.keys());

    // A mistake in a handle or an alias that nothing reads yet is still worth finding.
    for (const scope of this.scopes) {
      for (const binding of scope.bindings.values()) planRead(binding, [], scope, scope.site(scope.block.loc));
      planner.catchUp();
    }
    planner.passArguments();
  }

  /** The planner calls this with the expression of each term, and with the slot of each call of a `with` line. */
  note(node: Node, planned: Planned): void {
    this.nodes.set(planned, node);
    entryOf(this.planned, node, () => []).push(planned);
  }

  /** `undefined` for what the planner adds, such as the `false` that `a and b` may give. */
  nodeOf(planned: Planned): Node | undefined {
    return this.nodes.get(planned);
  }

  /** There may be several: a tool block is planned again for each block that extends it. */
  plannedFor(node: Node): readonly Planned[] {
    return this.planned.get(node) ?? [];
  }
}
