import type * as ast from "../../language/ast.js";
import type { DefinePlan } from "./defines.js";
import type { Meaning } from "../library.js";
import type { Entry, Expr, FrameLayout, Read, RowsSlot, Site, Slot } from "../plan.js";
import { NOTHING } from "../plan.js";
import type { Planner } from "../planner.js";

/** What a declaration stands for. `scope` is where its value is kept. */
export type Binding =
  | { kind: "builtIn"; scope: Scope; declaration: ast.With }
  | { kind: "item"; scope: Scope; rows: RowsSlot }
  | { kind: "index"; scope: Scope }
  | { kind: "alias"; scope: Scope; declaration: ast.Alias; slot?: Slot }
  | Instance;

/** A tool, a define or `parent`, with the wires to it. Its slot is made when something first reads it. */
export interface Instance {
  kind: "instance";
  scope: Scope;
  declaration: ast.With;
  meaning: Meaning;
  layers: InputLayer[];
  slot?: Slot;
}

/** The statements of one block that wire one handle. A mapping that wires an outer handle adds a second layer. */
export interface InputLayer {
  scope: Scope;
  statements: Writing[];
  planned?: { entries: Entry[]; privateLayout?: FrameLayout };
}

export type Writing = ast.Wire | ast.ScopeBlock | ast.Spread;

type SlotFields<Kind> = Omit<Extract<Slot, { kind: Kind }>, "kind" | "index" | "height" | "value">;

/** The parent object can't be called, so `parent(…)` asks for a function of that name. */
export function meaningAsCallee(meaning: Meaning): Meaning {
  return meaning.kind === "parent" ? { kind: "tool", blocks: [], name: "parent" } : meaning;
}

/** The names of a body or a mapping, and the frame that holds their values. */
export class Scope {
  readonly bindings = new Map<number, Binding>();
  /** How many frames lie between this one and its body's. */
  readonly level: number;
  readonly mappingDepth: number;
  readonly root: Scope;
  /** The nearest body or mapping. It differs only for the frame that the wires to a handle get for each call. */
  readonly owner: Scope;
  /** Set on the root scope of a define. */
  define?: DefinePlan;

  constructor(
    readonly planner: Planner,
    readonly block: ast.Body,
    readonly layout: FrameLayout,
    readonly outer?: Scope,
    isMapping = false,
  ) {
    this.level = outer ? outer.level + 1 : 0;
    this.mappingDepth = (outer?.mappingDepth ?? 0) + Number(isMapping);
    this.root = outer?.root ?? this;
    this.owner = outer && !isMapping ? outer.owner : this;
    planner.document?.scopes.push(this);
  }

  inner(name: string, isMapping: boolean): Scope {
    return new Scope(this.planner, this.block, { name, slotCount: 0 }, this, isMapping);
  }

  /** Adds what the statements declare, and files each wire to a handle under that handle. */
  declare(statements: readonly ast.Statement[]): void {
    this.declareNames(statements);
    const layers = new Map<Instance, InputLayer>();
    for (const statement of statements) {
      if ((statement.kind !== "wire" && statement.kind !== "scope") || !statement.target.handle) continue;
      const instance = this.ownInstance(statement.target.handle.binding);
      if (!instance) continue;
      if (!layers.has(instance)) {
        layers.set(instance, { scope: this, statements: [] });
        instance.layers.push(layers.get(instance)!);
      }
      layers.get(instance)!.statements.push(statement);
    }
  }

  /** What `name(…)` stands for: a handle of its own, which its arguments are the only wires to. */
  instanceFor(call: ast.Call): Instance {
    const { callee: declaration, body: statements } = call;
    const meaning = meaningAsCallee(this.planner.meaningOf(declaration, this.block));
    return { kind: "instance", scope: this.owner, declaration, meaning, layers: [{ scope: this.owner, statements }] };
  }

  lookUp(id: number): Binding {
    return this.bindings.get(id) ?? this.outer!.lookUp(id);
  }

  /** The slot's `value` is planned later, so that a long chain of them doesn't deepen the stack. */
  addSlot<Kind extends Slot["kind"]>(
    kind: Kind,
    fields: SlotFields<Kind>,
    planValue?: (slot: Extract<Slot, { kind: Kind }>) => Expr,
  ): Extract<Slot, { kind: Kind }> {
    const base = { kind, index: this.layout.slotCount++, height: 0, value: NOTHING };
    const slot = { ...base, ...fields } as unknown as Extract<Slot, { kind: Kind }>;
    if (planValue) this.planner.later(() => (slot.value = planValue(slot)));
    return slot;
  }

  read(slot: Slot, site: Site, home: Scope = this): Read {
    return { kind: "read", hops: this.level - home.level, slot, site };
  }

  site(loc: ast.SourceLocation, callLoc = loc): Site {
    const block = this.planner.library.positions.get(this.block)!;
    return callLoc === loc ? { block, loc } : { block, loc, callLoc };
  }

  private declareNames(statements: readonly ast.Statement[]): void {
    for (const statement of statements) {
      if (statement.kind === "scope") this.declareNames(statement.body);
      if (statement.kind === "alias") {
        this.bindings.set(statement.id, { kind: "alias", scope: this, declaration: statement });
      }
      if (statement.kind === "with" && !this.bindings.has(statement.id)) {
        this.bindings.set(statement.id, this.bindHandle(statement));
      }
    }
  }

  private bindHandle(declaration: ast.With): Binding {
    if (declaration.source !== "tool") return { kind: "builtIn", scope: this, declaration };
    const meaning = this.planner.meaningOf(declaration, this.block);
    return { kind: "instance", scope: this, declaration, meaning, layers: [] };
  }

  /** Wiring an outer handle in a mapping gives each element an instance of its own. */
  private ownInstance(id: number): Instance | undefined {
    const binding = this.lookUp(id);
    if (binding.kind !== "instance") return undefined;
    if (this.bindings.has(id)) return binding;
    const own = { ...binding, scope: this, layers: [...binding.layers], slot: undefined };
    this.bindings.set(id, own);
    return own;
  }
}
