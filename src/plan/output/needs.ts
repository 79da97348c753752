import { entryOf } from "../../support/collections.js";
import { callsOf, SlotInRun, type CallInRun, type Placed } from "../analysis/imagined-run.js";
import type { Expr, ObjectExpr, OpenForm, Plan } from "../plan.js";
import { partsOf } from "../traverse.js";
import { resultsOf } from "./results.js";
import { open } from "./select.js";
import { treeOf, type OutputNode } from "./tree.js";

/** One path of an object that wires build, in the frame that those wires are evaluated in. */
interface PlacedNode {
  object: ObjectExpr;
  node: OutputNode;
  frame: SlotInRun;
}

/** `isElement`: it stands inside a list, which is the field's value. */
type PlacedValue = Placed & { isElement?: boolean };

/** One field of a bridge's output, and the calls that reading it may make. It follows the same tree as the views do. */
export class FieldNeeds {
  /** What it takes to have the value at all, before any field of it is read. */
  readonly calls: readonly CallInRun[];
  /** The mappings that give the value its elements. In a list of lists, `first` limits only the outer one. */
  readonly mappings = new Set<SlotInRun>();
  private readonly beneath = new Map<string, PlacedNode[]>();
  private readonly children = new Map<string, FieldNeeds>();
  private everyCall: readonly CallInRun[] | undefined = undefined;

  private constructor(
    private readonly values: readonly Placed[],
    nodes: readonly PlacedNode[],
    readonly root: SlotInRun,
  ) {
    const evaluated: Placed[] = [];
    const work: PlacedValue[] = [...values];
    for (const node of nodes) this.addChildren(node);
    for (let value = work.pop(); value && !root.isCountless; value = work.pop()) {
      if (!value.frame.isReentry) for (const inner of this.valuesInside(value, evaluated)) work.push(inner);
    }
    this.calls = callsOf(evaluated);
    this.values = [...values, ...nodes.flatMap(valuesBeneath)];
  }

  static of(plan: Plan): FieldNeeds {
    const frame = new SlotInRun(undefined, undefined, { frames: 0, mayCycle: plan.mayCycle });
    return new FieldNeeds([{ expr: open(plan), frame }], [], frame);
  }

  /** The calls of the value as plain data. */
  get allCalls(): readonly CallInRun[] {
    return (this.everyCall ??= callsOf(this.values));
  }

  /** `undefined` if no wire writes the key. A value that is already at hand may still have it. */
  child(key: string): FieldNeeds | undefined {
    const nodes = this.beneath.get(key);
    return nodes && entryOf(this.children, key, () => new FieldNeeds(nodes.flatMap(valuesAt), nodes, this.root));
  }

  /** The values that may take this one's place. What has to be evaluated first is added to `evaluated`. */
  private valuesInside({ expr, frame, isElement }: PlacedValue, evaluated: Placed[]): PlacedValue[] {
    const evaluate = (part: Expr): void => void evaluated.push({ expr: part, frame });
    if (expr.kind === "open") {
      const { form } = expr;
      if (form.kind === "mapping" && !isElement) this.mappings.add(frame.slotOf(form.rows));
      const inner = this.valuesOfForm(form, frame, evaluated);
      return inner.map((value) => ({ ...value, isElement: isElement || form.kind === "mapping" }));
    }
    const results = new Set(resultsOf(expr));
    for (const part of results.size > 0 ? partsOf(expr) : [expr]) if (!results.has(part)) evaluate(part);
    return [...results].map((result) => ({ expr: result, frame, isElement: isElement || expr.kind === "list" }));
  }

  private valuesOfForm(form: OpenForm, frame: SlotInRun, evaluated: Placed[]): Placed[] {
    switch (form.kind) {
      case "object": {
        for (const { value, maySignal } of form.entries) if (maySignal) evaluated.push({ expr: value, frame });
        const root = { object: form, node: treeOf(form), frame };
        this.addChildren(root);
        return valuesAt(root);
      }
      case "mapping": {
        const rows = frame.slotOf(form.rows);
        evaluated.push({ expr: form.rows, frame });
        return this.valuesOfForm(form.element, rows, evaluated);
      }
      case "define":
        return [{ expr: form.output.slot.value, frame: frame.slotOf(form.frame) }];
    }
  }

  private addChildren(parent: PlacedNode): void {
    for (const [key, node] of parent.node.children) entryOf(this.beneath, key, () => []).push({ ...parent, node });
  }
}

function valuesAt({ object, node, frame }: PlacedNode): Placed[] {
  return node.writes.map(({ position }) => ({ expr: object.entries[position]!.value, frame }));
}

function valuesBeneath(parent: PlacedNode): Placed[] {
  const children = [...parent.node.children.values()].map((node) => ({ ...parent, node }));
  return children.flatMap((child) => [...valuesAt(child), ...valuesBeneath(child)]);
}
