/** What the bridges of one request add to its cost. */
import type { GraphQLField } from "graphql";
import type { CallSlot, Plan } from "../../plan/plan.js";
import type { Toolbox } from "../../runtime/calls/toolbox.js";
import { entryOf } from "../../support/collections.js";
import { operationOf } from "../schema/fields.js";
import { readsWholeValue } from "../guards/rules.js";
import type { Wiring } from "../operation/wiring.js";
import { kindOfCall } from "./call-kinds.js";
import type { CallInRun, SlotInRun } from "../../plan/analysis/imagined-run.js";
import { COUNTLESS, plus, times, type Figures } from "./figures.js";
import { FieldNeeds } from "../../plan/output/needs.js";
import { marksOf, type Mark, type WiringPreview } from "./wiring-marks.js";

const CALL_COST = 10;
export const USUAL_LIST_SIZE = 10;

interface Bridge {
  plan: Plan;
  toolbox: Toolbox;
  output: FieldNeeds;
}

/** Where a field's value comes from. */
export interface Origin {
  /** The field's own bridge. */
  bridge?: Bridge;
  /** The calls that its value needs, if a bridge makes that value. */
  needs?: FieldNeeds;
  /** What it needs of the bridge that made its parent, besides its own wire. */
  parentCalls: readonly CallInRun[];
  /** An `output` schema reads the whole value. */
  isValidated: boolean;
}

export class Bridges {
  private readonly wirings = new Map<WiringPreview, Wiring | undefined>();
  private readonly bridges = new Map<Plan, Bridge>();

  constructor(
    private readonly context: unknown,
    private readonly isSubscription: boolean,
  ) {}

  originOf(definition: GraphQLField<unknown, unknown>, parent: FieldNeeds | undefined): Origin {
    const marks = marksOf(definition);
    const field = marks[0]?.field;
    const isValidated = marks.some((mark) => readsWholeValue(mark.field));
    const bridge = marks.reduce<Bridge | undefined>((found, mark) => found ?? this.bridgeOf(mark), undefined);
    if (!bridge && !field?.isHandWritten)
      return { needs: parent?.child(definition.name), parentCalls: [], isValidated };

    const keys = bridge ? bridge.plan.parentKeys : (field!.resolverKeys ?? "all");
    const parentCalls = keys === "all" ? parent?.allCalls : keys.flatMap((key) => parent?.child(key)?.allCalls ?? []);
    return { bridge, needs: bridge?.output, parentCalls: parentCalls ?? [], isValidated };
  }

  private bridgeOf({ field, preview }: Mark): Bridge | undefined {
    if (!this.wirings.has(preview)) this.wirings.set(preview, preview.wiringOf(this.context, this.isSubscription));
    const wiring = this.wirings.get(preview);
    const operation = wiring && operationOf(field, wiring);
    if (!wiring || operation === undefined) return undefined;
    const { plan } = wiring.bridge(operation);
    return entryOf(this.bridges, plan, () => ({ plan, toolbox: wiring.toolbox, output: FieldNeeds.of(plan) }));
  }
}

/**
 * Adds the calls that `figures` need of one run of a bridge to their cost. A mapping that fills no selected list
 * has `outerSize` elements, unless it is inside another.
 */
export function priceRun(figures: Figures, { toolbox, output }: Bridge, outerSize: number): void {
  const sizeOf = (mapping: SlotInRun): number =>
    figures.sizes.get(mapping) ?? (mapping.mapping ? USUAL_LIST_SIZE : outerSize);
  const batched = new Set<CallSlot>();
  for (const call of figures.calls) {
    const kind = kindOfCall(call.slot, toolbox);
    if (kind === "batched") batched.add(call.slot);
    if (kind !== "single") continue;
    let cost = CALL_COST;
    for (let mapping = call.mapping; mapping; mapping = mapping.mapping) cost = times(cost, sizeOf(mapping));
    figures.cost = plus(figures.cost, cost);
  }
  for (const slot of batched) figures.batches.set(slot, (figures.batches.get(slot) ?? 0) + 1);
  if (output.root.isCountless) figures.cost = COUNTLESS;
}

/** Adds the batches to the cost. Called where no more calls can join them: after a query, or a mutation's root field. */
export function priceBatches(figures: Figures): void {
  for (const count of figures.batches.values()) figures.cost = plus(figures.cost, count * CALL_COST);
  figures.batches.clear();
}
