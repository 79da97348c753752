/** Joins the plan's view of each call's input, and the tool's description of it, to the nodes that findings point at. */
import type * as ast from "../../language/ast.js";
import { termsOf } from "../../language/tree.js";
import { WiredObject, type KeyPath } from "../../plan/analysis/wired-object.js";
import type { Planned } from "../../plan/document-plan.js";
import type { CallSlot, Entry } from "../../plan/plan.js";
import { describeCall, type DescribedCall } from "../../std/descriptions/index.js";
import type { CheckContext } from "../context.js";
import type { HandleCall, WiringIndex } from "./wiring.js";

/** What reads the result of a call: a handle's name, or `name(…)` itself. */
export type Reader = ast.Reference | ast.Call;

/** A call of a tool. A handle that is also wired inside a mapping makes a second call, with another input. */
export interface ToolCall extends HandleCall, DescribedCall {
  slot: CallSlot;
  input: WiredObject;
  readers: Reader[];
}

export class ToolInputs {
  /** The calls that something reads or forces. */
  readonly all: ToolCall[];
  readonly bySlot = new Map<CallSlot | undefined, ToolCall>();
  private readonly wiring: WiringIndex;

  constructor(private readonly context: CheckContext) {
    const { plan, nodes } = (this.wiring = context.wiring);
    for (const call of this.wiring.calls())
      this.add(
        call,
        plan.plannedFor(call.node).filter((item) => plan.live.has(item)),
      );
    this.all = [...this.bySlot.values()];
    for (const node of nodes) {
      if ((node.kind !== "reference" && node.kind !== "call") || !this.wiring.isLive(node)) continue;
      for (const read of plan.plannedFor(node)) this.bySlot.get(callBehind(read))?.readers.push(node);
    }
  }

  /** For an editor, where a call is written before anything reads it. `callsOf` then knows those calls too. */
  addUnread(): void {
    const { wiring } = this;
    for (const [node, handle] of wiring.handles) this.add({ node, handle }, wiring.plan.plannedFor(node));
  }

  private add(call: HandleCall, planned: readonly Planned[]): void {
    for (const slot of planned.map(callBehind)) {
      if (!slot || this.bySlot.has(slot)) continue;
      const input = WiredObject.inputOf(slot);
      this.bySlot.set(slot, {
        ...call,
        slot,
        input,
        readers: [],
        ...describeCall(this.context.functionOf(call.handle), input),
      });
    }
  }

  callsOf(node: HandleCall["node"]): ToolCall[] {
    return this.wiring.plan.plannedFor(node).flatMap((item) => this.bySlot.get(callBehind(item)) ?? []);
  }

  /** All that may give the entry's value. An entry with no lines is the value that is piped in. */
  termsIn(entry: Entry): (ast.Term | ast.Control)[] {
    const { plan } = this.wiring;
    const wired = plan.lines.get(entry)?.flatMap(({ statement }) => termsOf(statement.value));
    return wired ?? [(plan.nodeOf(entry.value) as ast.Term | undefined) ?? []].flat();
  }

  /** The terms that are wired to this very path, and not to an object above it. */
  termsAt(input: WiredObject, path: KeyPath): (ast.Term | ast.Control)[] {
    return input.writersOf(path).flatMap(({ entry, rest }) => (rest.length === 0 ? this.termsIn(entry) : []));
  }
}

function callBehind(item: Planned): CallSlot | undefined {
  if (item.kind === "path") return callBehind(item.base);
  return item.kind === "read" ? callBehind(item.slot) : item.kind === "call" ? item : undefined;
}

/** Wiring an outer handle in a mapping gives each element an instance of its own. */
export function isPerElement({ node, handle }: HandleCall, wiring: WiringIndex): boolean {
  return wiring.isInMapping(node) || (node.kind === "with" && handle.writings.some((line) => wiring.isInMapping(line)));
}
