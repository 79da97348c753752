import type * as ast from "../../language/ast.js";
import { entryOf } from "../../support/collections.js";
import { planLayers, planOutput, stackLayers } from "./objects.js";
import { PathTree } from "./path-tree.js";
import { NOTHING, type Entry, type Expr, type Forced, type FrameSlot, type ObjectExpr } from "../plan.js";
import type { Read, Site, Slot } from "../plan.js";
import type { Planner } from "../planner.js";
import { planForces } from "./references.js";
import { Scope, type Instance } from "./scope.js";

/**
 * A define is planned once, however many instances it has: inlining could make a small text exponentially large.
 * Its frame has a slot for each output field that is read from outside and each input path that is read inside.
 */
export class DefinePlan {
  private readonly scope: Scope;
  private readonly outputSlots = new Map<string | undefined, Slot>();
  private readonly argumentSlots = new Map<string, Slot>();
  private readonly argumentsRead: { path: string[]; sources: Expr[] }[] = [];
  private readonly instances: { slot: FrameSlot; input: ObjectByPath }[] = [];
  private body?: { output: ObjectByPath; forces: Forced["forces"] };

  constructor(planner: Planner, define: ast.Define) {
    this.scope = new Scope(planner, define, { name: define.name, slotCount: 0 });
    this.scope.define = this;
    this.scope.declare(define.body);
  }

  instantiate(instance: Instance): FrameSlot {
    const { scope, declaration } = instance;
    return scope.addSlot("frame", { name: declaration.handle, layout: this.scope.layout }, (slot) => {
      scope.planner.document?.note(declaration, slot);
      const site = scope.site(declaration.loc);
      const entries = stackLayers(planLayers(instance, scope, site));
      this.instances.push({ slot, input: new ObjectByPath({ kind: "object", role: "input", entries, site }) });
      return NOTHING;
    });
  }

  /** In the define's frame, an object that has at least `field`, or else the whole output. */
  readOutput(field: string | undefined, site: Site): Read {
    const { scope } = this;
    const name = field === undefined ? scope.layout.name : `${scope.layout.name}.${field}`;
    const planValue = (): Expr => {
      this.body ??= { forces: planForces(scope.block.body, scope), output: new ObjectByPath(planOutput(scope)) };
      const value = this.body.output.forPath(field === undefined ? [] : [field]);
      return this.body.forces.length > 0 ? { kind: "forced", forces: this.body.forces, value } : value;
    };
    return scope.read(
      entryOf(this.outputSlots, field, () => scope.addSlot("value", { name }, planValue)),
      site,
    );
  }

  /** Empty if nothing reads the define, which then never runs. */
  get forces(): Forced["forces"] {
    return this.body?.forces ?? [];
  }

  /** Holds as much of the input as reading `path` from it needs. */
  argumentSlot(path: string[]): Slot {
    return entryOf(this.argumentSlots, JSON.stringify(path), () => {
      const sources: Expr[] = [];
      const index = this.argumentsRead.push({ path, sources }) - 1;
      const name = ["input", ...path].join(".");
      return this.scope.addSlot("value", { name }, () => ({ kind: "argument", index, sources }));
    });
  }

  /** To be called last, when all the instances and all the reads of the input are known. */
  passArguments(): void {
    for (const { slot, input } of this.instances) {
      slot.arguments = this.argumentsRead.map(({ path, sources }) => {
        sources.push(input.forPath(path));
        return sources.at(-1)!;
      });
    }
  }
}

/**
 * Cuts an object down to the wires that one path needs, so that reading `d.name` runs no other wire of the define `d`.
 */
class ObjectByPath {
  private readonly positions = new PathTree<number>();
  /** For each node, the last wire beneath it, which makes it an object. */
  private readonly lastBeneath = new Map<PathTree<number>, number>();
  /** One object serves every key that no wire names, or each instance would need a copy for each key that is read. */
  private rootWrites?: ObjectExpr;

  constructor(private readonly whole: ObjectExpr) {
    whole.entries.forEach(({ action, path }, position) => {
      this.positions.at(path).items.push(position);
      if (action !== "set") return;
      for (const node of this.positions.along(path).slice(1, -1)) this.lastBeneath.set(node, position);
    });
  }

  /** The entries at, above and beneath `path`, and the objects on the way that other wires would create. */
  forPath(path: string[]): ObjectExpr {
    const isUnwired = path.length > 0 && !this.positions.children.has(path[0]!);
    return isUnwired ? (this.rootWrites ??= this.cut(path)) : this.cut(path);
  }

  private cut(path: string[]): ObjectExpr {
    const chosen = new Map<number, Entry>();
    this.positions.along(path.slice(0, -1)).forEach((node, depth) => {
      const position = this.lastBeneath.get(node);
      if (position !== undefined)
        chosen.set(position, { action: "ensure", path: path.slice(0, depth), value: NOTHING });
    });
    for (const position of this.positions.touching(path)) chosen.set(position, this.whole.entries[position]!);
    return { ...this.whole, entries: [...chosen].sort(([a], [b]) => a - b).map(([, entry]) => entry) };
  }
}
