import type { BridgeDocument } from "../language/ast.js";
import type { FrameLayout, Path, ToolName } from "../plan/plan.js";
import { youngArray } from "../support/young.js";
import type { Memos } from "./calls/memo.js";
import type { ParentSlot } from "./values/parent.js";
import type { Demand } from "./output/view.js";
import type { Session } from "./session.js";
import type { Tool } from "./calls/tool.js";
import type { Toolbox } from "./calls/toolbox.js";
import { asValue, type Outcome, type Value } from "./scheduler/halt.js";

/**
 * An expression, as either engine has prepared it. It gives a value or a `Halt`, and doesn't throw.
 * Only one that may give a view has a use for `demand`.
 */
export type Evaluate = (frame: Frame, demand?: Demand) => Outcome;

/** What the runs of one request have in common. */
export class Environment {
  /** What its runs have found in `toolbox`. */
  foundTools: Map<ToolName, Tool | undefined> | undefined = undefined;

  constructor(
    readonly session: Session,
    readonly toolbox: Toolbox,
    readonly context: unknown,
    /** Read when an error is raised. Absent in a module built ahead of time. */
    readonly document: BridgeDocument | undefined,
  ) {}
}

/** A place in a GraphQL response, as executors keep it: the last step first. */
export interface FieldPath {
  readonly prev: FieldPath | undefined;
  readonly key: string | number;
}

/** How many branch bits stay a small integer on every JavaScript engine. */
const BITS_PER_WORD = 30;

/** One execution of a bridge. */
export class Run {
  readonly session: Session;
  readonly context: Value;
  /** How many runs of its request started before it. */
  readonly position: number;
  /** The names of the slots being filled, innermost last. Kept only if the plan may hold a cycle. */
  readonly filling: string[] | undefined;
  memos: Memos | undefined = undefined;
  parentSlots: Map<Path, ParentSlot> | undefined = undefined;
  private tools: (Tool | undefined)[] | undefined = undefined;
  /** What it looked for in the context and did not find, such as `context.apiKey`. Kept only if something listens. */
  unsetContext: Set<string> | undefined = undefined;
  firstBranches = 0;
  laterBranches: number[] | undefined = undefined;

  constructor(
    readonly environment: Environment,
    readonly input: Value,
    readonly parent: Value,
    mayCycle: boolean,
    /** Under GraphQL, the field that this run answers. */
    readonly fieldPath?: FieldPath,
  ) {
    this.session = environment.session;
    this.context = asValue(environment.context);
    this.position = environment.session.tally.runs++;
    this.filling = mayCycle ? [] : undefined;
  }

  /** A field of a list's elements has a run for each, and they search the tools map only once. A lone run keeps no map. */
  tool(name: ToolName): Tool | undefined {
    const { toolbox } = this.environment;
    if (this.position === 0) return ((this.tools ??= youngArray(4))[name.index] ??= toolbox.find(name));
    const found = (this.environment.foundTools ??= new Map<ToolName, Tool | undefined>());
    let tool = found.get(name);
    if (!tool) found.set(name, (tool = toolbox.find(name)));
    return tool;
  }

  executionTraceId(): bigint {
    if (!this.laterBranches) return this.firstBranches === 0 ? 0n : BigInt(this.firstBranches);
    const words = [this.firstBranches, ...this.laterBranches] as (number | undefined)[];
    const digits = words.map((word = 0) => word.toString(2).padStart(BITS_PER_WORD, "0"));
    return BigInt(`0b${digits.reverse().join("")}`);
  }
}

/** Sets bits of a run's `executionTraceId`. */
export function branchMarker(bitIndexes: readonly number[]): (run: Run) => void {
  const masks = new Map<number, number>();
  for (const bitIndex of bitIndexes) {
    const word = Math.floor(bitIndex / BITS_PER_WORD);
    masks.set(word, (masks.get(word) ?? 0) | (1 << (bitIndex % BITS_PER_WORD)));
  }
  const first = masks.get(0) ?? 0;
  const later = [...masks].filter(([word]) => word > 0);
  if (later.length === 0) return (run) => (run.firstBranches |= first);
  return (run) => {
    run.firstBranches |= first;
    const words = (run.laterBranches ??= []);
    for (const [word, mask] of later) words[word - 1] = (words[word - 1] ?? 0) | mask;
  };
}

/** How the frame of a define, a tool block or a handle's wires was entered. */
export interface Entrance {
  caller: Frame;
  layout: FrameLayout;
  arguments: readonly Evaluate[] | undefined;
  /** Counts the frames that one use of a define or tool block has led to, so that there can be a limit. */
  expansion: { count: number };
}

const NO_SLOTS: Outcome[] = [];

/** The slots of one block or element. `outer` is the frame of the block around it, and `item` is an element's data. */
export class Frame {
  readonly slots: Outcome[];
  /** The item, once it is known not to be a promise, so that an element's wires test that only once. */
  plainItem: Value = undefined;

  constructor(
    readonly run: Run,
    slotCount: number,
    readonly outer: Frame | undefined,
    public item: Value,
    /** The element's place in its list. */
    public position: number,
    readonly entrance: Entrance | undefined,
  ) {
    this.slots = slotCount === 0 ? NO_SLOTS : youngArray<Outcome>(slotCount);
  }
}

export function rootFrame(run: Run, slotCount: number): Frame {
  return new Frame(run, slotCount, undefined, undefined, 0, undefined);
}

export function outwards(frame: Frame, hops: number): Frame {
  let reached = frame;
  for (let hop = 0; hop < hops; hop++) reached = reached.outer!;
  return reached;
}
