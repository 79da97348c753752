import type * as ast from "../language/ast.js";
import { nameOf } from "../language/document.js";
import { entryOf } from "../support/collections.js";
import { analyse, markEffects, type Uses } from "./analysis/analyse.js";
import { findBranches, type Branches } from "./analysis/branches.js";
import type { DocumentPlan } from "./document-plan.js";
import { DefinePlan } from "./expressions/defines.js";
import type { Library, Meaning } from "./library.js";
import { planOutput } from "./expressions/objects.js";
import type { Assumption, Expr, Plan, ToolName } from "./plan.js";
import { forcesAndOutputOf } from "./traverse.js";
import { planForces } from "./expressions/references.js";
import { Scope } from "./expressions/scope.js";
import type { ToolBlockPlan } from "./expressions/tool-blocks.js";

/** Plans a bridge and all that it can reach. `exists` tells whether the tools map holds a function. */
export function planBridge(library: Library, bridge: ast.Bridge, exists: (tool: ToolName) => boolean): Plan {
  return new Planner(library, exists).plan(bridge);
}

/** What the parts of one plan share while it is made. */
export class Planner {
  /** Set only by the inspector, which replaces the expression of each term with a copy that it can recognise. */
  markTerm: ((term: ast.Term | ast.Control, planned: Expr, block: ast.Body) => Expr) | undefined = undefined;
  branches: Branches = { manifest: [], terms: new Map(), empty: new Map() };
  readonly toolBlockPlans = new Map<ast.ToolBlock, ToolBlockPlan>();
  /** The first key of each read of `parent`; `undefined` for the whole. */
  readonly parentKeys = new Set<string | undefined>();
  private readonly definePlans = new Map<ast.Define, DefinePlan>();
  private readonly constValues = new Map<ast.Const, unknown>();
  private readonly toolNames = new Map<string, ToolName>();
  private readonly assumptions = new Map<ToolName, Assumption>();
  private readonly uses: Uses = new Map();
  private readonly work: (() => void)[] = [];

  constructor(
    readonly library: Library,
    private readonly exists: (tool: ToolName) => boolean,
    /** Present only when planning for the check, which has to find its way back to the text. */
    readonly document?: DocumentPlan,
  ) {}

  plan(bridge: ast.Bridge): Plan {
    const operation = nameOf(bridge);
    const layout = { name: operation, slotCount: 0 };
    this.branches = findBranches(bridge);
    const result = this.planResult(bridge, layout);
    this.catchUp();
    this.passArguments();
    const { forces, output } = forcesAndOutputOf(result);
    const allForces = [...forces, ...[...this.definePlans.values()].flatMap((define) => define.forces)];
    markEffects(allForces, output, bridge.type === "Mutation" ? "write" : "writeIfMutation");

    return {
      operation,
      layout,
      result,
      assumptions: [...this.assumptions.values()],
      parentKeys: this.parentKeys.has(undefined) ? "all" : ([...this.parentKeys] as string[]),
      ...analyse(result, this.uses),
    };
  }

  planResult(bridge: ast.Bridge, layout = { name: nameOf(bridge), slotCount: 0 }): Expr {
    const scope = new Scope(this, bridge, layout);
    scope.declare(bridge.body);
    const forces = planForces(bridge.body, scope);
    const output = planOutput(scope);
    return forces.length > 0 ? { kind: "forced", forces, value: output } : output;
  }

  /** Takes the steps that `later` has put off, and those that they put off in turn. */
  catchUp(): void {
    for (const step of this.work) step();
    this.work.length = 0;
  }

  passArguments(): void {
    for (const define of this.definePlans.values()) define.passArguments();
  }

  later(step: () => void): void {
    this.work.push(step);
  }

  meaningOf(declaration: ast.With, within: ast.Body): Meaning {
    const meaning = this.library.meaningOf(declaration, within, (name, tag) => {
      const tool = this.toolName({ name, tag });
      return entryOf(this.assumptions, tool, () => ({ tool, exists: this.exists(tool) })).exists;
    });
    const used = entryOf(this.uses, within, () => []);
    if (meaning.kind === "define") used.push(meaning.define);
    if (meaning.kind === "tool") for (const block of meaning.blocks) used.push(block);
    return meaning;
  }

  toolName({ name, tag, nestedFirst }: Omit<ToolName, "index">): ToolName {
    const index = this.toolNames.size;
    const tool = { index, name, ...(tag && { tag }), ...(nestedFirst && { nestedFirst }) };
    return entryOf(this.toolNames, JSON.stringify([name, tag, nestedFirst]), () => tool);
  }

  definePlan(define: ast.Define): DefinePlan {
    return entryOf(this.definePlans, define, () => new DefinePlan(this, define));
  }

  constValue(block: ast.Const): unknown {
    return entryOf(this.constValues, block, (): unknown => JSON.parse(block.json));
  }
}
