/** What the bridges of one request add to its cost. */
import type { GraphQLField } from "graphql";
import type { CallInRun, SlotInRun } from "../../plan/analysis/imagined-run.js";
import { FieldNeeds } from "../../plan/output/needs.js";
import type { CallSlot, Plan } from "../../plan/plan.js";
import type { Toolbox } from "../../runtime/calls/toolbox.js";
import { entryOf } from "../../support/collections.js";
import { readsWholeValue } from "../guards/rules.js";
import { kindOfCall, requestsOfCall } from "./call-kinds.js";
import { marksOf, type Mark, type WiringPreview } from "./wiring-marks.js";
import type { SchemaWiring } from "../operation/schema-wiring.js";
import { operationOf } from "../schema/fields.js";
import type { FieldTranslation } from "../upstream/translation.js";

const CALL_COST = 10;
export const USUAL_LIST_SIZE = 10;

interface PricedBridge {
  plan: Plan;
  toolbox: Toolbox;
  output: FieldNeeds;
}

/** Where a field's value comes from. */
export interface Supplier {
  /** The field's own bridge. */
  bridge?: PricedBridge;
  /** The calls that its value needs, if a bridge makes that value. */
  needs?: FieldNeeds;
  /** What it needs of the bridge that made its parent, besides its own wire. */
  parentCalls: readonly CallInRun[];
  /** An `output` schema reads the whole value. */
  isValidated: boolean;
  /** The bridge that decides the type of each of its values, unless a hand-written resolver gives them. */
  typeBridge?: PricedBridge;
}

export class PricedBridges {
  private readonly wirings = new Map<WiringPreview, SchemaWiring | undefined>();
  private readonly bridges = new Map<Plan, PricedBridge>();

  constructor(
    private readonly context: unknown,
    private readonly isSubscription: boolean,
  ) {}

  supplierOf(definition: GraphQLField<unknown, unknown>, parent: FieldNeeds | undefined): Supplier {
    const marks = marksOf(definition);
    const field = marks[0]?.field;
    const isValidated = marks.some((mark) => readsWholeValue(mark.field));
    const bridge = marks.reduce<PricedBridge | undefined>((found, mark) => found ?? this.bridgeOf(mark), undefined);
    const typeBridge = marks.map((mark) => this.pricedOf(mark, this.translationOf(mark)?.typeBridge)).find(Boolean);
    if (!bridge && !field?.isHandWritten) {
      const upstream = marks.map((mark) => this.translationOf(mark)?.upstream).find(Boolean);
      const ofUpstream = upstream && !upstream.isAnotherField ? parent?.child(upstream.key) : undefined;
      return { needs: parent?.child(definition.name) ?? ofUpstream, parentCalls: [], isValidated, typeBridge };
    }

    const keys = bridge ? bridge.plan.parentKeys : (field!.resolverKeys ?? "all");
    const parentCalls = callsOfKeys(parent, keys);
    return { bridge, needs: bridge?.output, parentCalls, isValidated, typeBridge: bridge && typeBridge };
  }

  private wiringOf({ preview }: Mark): SchemaWiring | undefined {
    if (!this.wirings.has(preview)) this.wirings.set(preview, preview.wiringOf(this.context, this.isSubscription));
    return this.wirings.get(preview);
  }

  private translationOf(mark: Mark): FieldTranslation | undefined {
    return this.wiringOf(mark)?.translation.of(mark.field);
  }

  private bridgeOf(mark: Mark): PricedBridge | undefined {
    const wiring = this.wiringOf(mark);
    return this.pricedOf(mark, wiring && operationOf(mark.field, wiring));
  }

  private pricedOf(mark: Mark, operation: string | undefined): PricedBridge | undefined {
    const wiring = this.wiringOf(mark);
    if (!wiring || operation === undefined) return undefined;
    const { plan } = wiring.bridge(operation);
    return entryOf(this.bridges, plan, () => ({ plan, toolbox: wiring.toolbox, output: FieldNeeds.of(plan) }));
  }
}

function callsOfKeys(object: FieldNeeds | undefined, keys: readonly string[] | "all"): readonly CallInRun[] {
  return keys === "all" ? (object?.allCalls ?? []) : keys.flatMap((key) => object?.child(key)?.allCalls ?? []);
}

/** Adds what it takes to tell the type of one value of a union or an interface. */
export function priceTypeName(figures: Figures, { needs, typeBridge }: Supplier): void {
  // With neither a `__typename` wire nor a type bridge, `resolveType` gets the whole object.
  const wired = needs?.child("__typename");
  figures.need((typeBridge ? wired : (wired ?? needs))?.allCalls ?? []);
  if (!typeBridge) return;
  figures.need(callsOfKeys(needs, typeBridge.plan.parentKeys));
  const run = new Figures();
  run.need(typeBridge.output.allCalls);
  priceRun(run, typeBridge, USUAL_LIST_SIZE);
  run.calls.clear();
  figures.add(run);
}

/**
 * Adds the calls that `figures` need of one run of a bridge to their cost. A mapping that fills no selected list
 * has `outerSize` elements, unless it is inside another.
 */
export function priceRun(figures: Figures, { toolbox, output }: PricedBridge, outerSize: number, args?: object): void {
  const sizeOf = (mapping: SlotInRun): number =>
    figures.sizes.get(mapping) ?? (mapping.mapping ? USUAL_LIST_SIZE : outerSize);
  const batched = new Set<CallSlot>();
  for (const call of figures.calls) {
    const kind = kindOfCall(call.slot, toolbox);
    if (kind === "batched") batched.add(call.slot);
    if (kind !== "single") continue;
    let cost = times(CALL_COST, requestsOfCall(call.slot, toolbox, args));
    for (let mapping = call.mapping; mapping; mapping = mapping.mapping) cost = times(cost, sizeOf(mapping));
    figures.cost = plus(figures.cost, cost);
  }
  for (const slot of batched) figures.batches.set(slot, (figures.batches.get(slot) ?? 0) + 1);
  if (output.root.isCountless) figures.cost = COUNTLESS;
}

/** Adds the batches to the cost, once no more calls can join them: after a query, or a mutation's root field. */
export function priceBatches(figures: Figures): void {
  for (const count of figures.batches.values()) figures.cost = plus(figures.cost, count * CALL_COST);
  figures.batches.clear();
}

/** Every figure stops here, so that it stays a number that JSON can carry and never becomes `NaN`. */
export const COUNTLESS = Number.MAX_SAFE_INTEGER;

export const plus = (a: number, b: number): number => Math.min(a + b, COUNTLESS);
export const times = (a: number, b: number): number =>
  Math.min(Math.min(a, COUNTLESS) * Math.min(b, COUNTLESS), COUNTLESS);

/** The depth, aliases and cost of a part of a query. Its sets and maps grow with the wiring, never with the query. */
export class Figures {
  depth = 0;
  listDepth = 0;
  aliases = 0;
  introspects = false;
  cost = 0;
  /** The cost of one element of the lists that have no size of their own. The field above decides how many there are. */
  costPerElement = 0;
  /** How many times each batch is sent: once for each level at which it is called. */
  readonly batches = new Map<CallSlot, number>();

  /** The calls that it needs of the bridged field above, where each is priced once, however many fields share it. */
  readonly calls = new Set<CallInRun>();
  /** The lengths of that bridge's mappings, where the query tells. */
  readonly sizes = new Map<SlotInRun, number>();
  /** The mappings behind the lists of `costPerElement`. */
  readonly unsized = new Set<SlotInRun>();

  /** Adds a sibling. */
  add(other: Figures): void {
    this.merge(other, plus);
  }

  /** Adds what may be selected in its place, for another type. */
  addAlternative(other: Figures): void {
    this.merge(other, Math.max);
  }

  need(calls: Iterable<CallInRun>): void {
    for (const call of calls) this.calls.add(call);
  }

  setSize(mappings: Iterable<SlotInRun>, size: number): void {
    for (const mapping of mappings) raise(this.sizes, mapping, size);
  }

  private merge(other: Figures, combine: (a: number, b: number) => number): void {
    this.depth = Math.max(this.depth, other.depth);
    this.listDepth = Math.max(this.listDepth, other.listDepth);
    this.introspects ||= other.introspects;
    this.aliases = combine(this.aliases, other.aliases);
    this.cost = combine(this.cost, other.cost);
    this.costPerElement = combine(this.costPerElement, other.costPerElement);
    this.need(other.calls);
    for (const [slot, count] of other.batches) raise(this.batches, slot, count);
    for (const [mapping, size] of other.sizes) raise(this.sizes, mapping, size);
    for (const mapping of other.unsized) this.unsized.add(mapping);
  }
}

function raise<Key>(figures: Map<Key, number>, key: Key, least: number): void {
  figures.set(key, Math.max(figures.get(key) ?? 0, least));
}
