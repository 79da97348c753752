/**
 * A plan is a bridge with every rule of the language already applied, as a tree of expressions.
 *
 * An expression has no effects of its own, so an engine may evaluate it again and again until nothing in it
 * is pending. Whatever must happen only once (a call, an alias, the elements of a list) lives in a slot.
 */
import type { Key, SourceLocation } from "../language/ast.js";
import type { CalculationSpelling } from "../language/operators.js";

export interface Plan {
  /** `Type.field` */
  operation: string;
  layout: FrameLayout;
  result: Expr;
  /** Which names were taken to be, or not to be, functions of the tools map. The plan serves any map that agrees. */
  assumptions: Assumption[];
  /** Whether some slot may need its own value. Only then is a run watched for cycles. */
  mayCycle: boolean;
  /** Whether there is a `panic` or a possible cycle. */
  mayPanic: boolean;
  /** The most mappings that are written inside one another. */
  mappingDepth: number;
  /** The top-level keys that `with parent` reads, or `"all"`. */
  parentKeys: string[] | "all";
}

export interface Assumption {
  tool: ToolName;
  exists: boolean;
}

/** A function to find in the tools map. `index` is unique within the plan. */
export interface ToolName {
  index: number;
  name: string;
  tag?: string;
  /** In classic files a namespace outranks a flat key. */
  nestedFirst?: true;
}

/** Where a failure is reported. */
export interface Site {
  /** The position of the top-level block in the document, which tells the file of a merged one. */
  block: number;
  loc: SourceLocation;
  /** Where to report a call that is first read here and fails, if not at `loc`. */
  callLoc?: SourceLocation;
  isForce?: true;
}

/** The shape of a frame. A frame holds the slots of one run of a block, one element of a list, or one call's wires. */
export interface FrameLayout {
  name: string;
  slotCount: number;
}

/** A place in a frame for something that is evaluated at most once, when it is first read. */
export type Slot = ValueSlot | CallSlot | FrameSlot | RowsSlot;

interface SlotBase {
  index: number;
  /** The handle or alias, for messages and generated code. */
  name: string;
  /** How deeply its expression nests. A run adds these up, to pause before the stack overflows. */
  height: number;
  value: Expr;
}

export interface ValueSlot extends SlotBase {
  kind: "value";
}

/** Holds the result of calling a tool with `value`. */
export interface CallSlot extends SlotBase {
  kind: "call";
  call: Call;
  onError?: Expr;
  /** For a pipe: the part of `value` that stands after the colon. */
  pipedValue?: Expr;
}

export interface Call {
  /** The name in the `with` line. */
  name: string;
  tool: ToolName;
  piped: boolean;
  memo?: Memo;
  /** Present if the call is forced or is the root wire. In a `Mutation` bridge it is sure to be a write. */
  effect?: "write" | "writeIfMutation";
}

/** Calls share a cache if they have the same `key`. */
export interface Memo {
  key: string;
  /** False if the cache spans a GraphQL request. */
  perRun: boolean;
}

/** Holds a new frame: of a define, of a tool block, or for the wires to a handle. */
export interface FrameSlot extends SlotBase {
  kind: "frame";
  layout: FrameLayout;
  /** For the wires to a handle: how far out the frame is that they are written in. */
  parentHops?: number;
  /** For a define: what each of its `argument` expressions gives, in the frame that holds this slot. */
  arguments?: Expr[];
}

/** Holds the elements of the list `value`, each with its frame. */
export interface RowsSlot extends SlotBase {
  kind: "rows";
  layout: FrameLayout;
  /** How many mappings of the same body it is written in. */
  depth: number;
}

export type Expr =
  | { kind: "literal"; value: unknown }
  | { kind: "input" | "context" }
  | { kind: "item"; hops: number; rows: RowsSlot }
  | { kind: "index"; hops: number }
  // A path of a define's input. `sources` has what each instance of the define passes for it.
  | { kind: "argument"; index: number; sources: Expr[] }
  | { kind: "parent"; path: Path }
  | { kind: "path"; base: Expr; path: Path }
  // One computed step. Its `path` has no keys.
  | { kind: "lookup"; base: Expr; key: Expr; path: Path }
  | { kind: "list"; items: Expr[] }
  // `throw(…)`: a failure whose message and extensions are the members of `data`.
  | { kind: "raise"; data: Expr; site: Site }
  // These two evaluate `value` in another frame: one that is `hops` further out, or the one that `frame` gives.
  | { kind: "outer"; hops: number; value: Expr }
  | { kind: "within"; frame: Expr; value: Expr }
  | { kind: "operation"; operator: CalculationSpelling; left: Expr; right: Expr; site: Site }
  | { kind: "truth"; negated: boolean; value: Expr }
  | { kind: "ternary"; condition: Expr; whenTrue: Expr; whenFalse: Expr }
  | { kind: "signal"; signal: "continue" | "break"; level: number }
  | Read
  | Fail
  | Template
  | Chain
  | Alternatives
  | Mapping
  | Define
  | ObjectExpr
  | Forced
  | Branch
  | Open
  | Covered;

/** `hops` counts frames outwards from the one that the expression is evaluated in. */
export interface Read {
  kind: "read";
  hops: number;
  slot: Slot;
  site: Site;
}

export interface Path {
  keys: string[];
  /** Holds a `?.`, which guards the base too. */
  safe: boolean;
  site: Site;
  /** What the path starts at, and what the log calls that. */
  from?: { kind: "context" | "input" | "call" | "other"; name: string };
  /** The wiring expects that there may be nothing here, as with the `a.b` of `a.b ?? c`. */
  hasFallback?: true;
}

export interface Fail {
  kind: "fail";
  code: "BRIDGE_THROW" | "BRIDGE_PANIC" | "WIRE_ERROR";
  message: string;
  site: Site;
  /** Evaluated first. If it gives no value, its outcome stands. */
  after?: Expr;
}

export interface Template {
  kind: "template";
  placeholders: Expr[];
  format: TemplateFormat;
}

export interface TemplateFormat {
  /** The text around the placeholders, so one more than there are of them. */
  texts: string[];
  site: Site;
  /** Where the template is a key of a tool's input, which the tool may declare a URL path. */
  url?: { tool: ToolName; key: string; trusted: boolean[] };
}

export interface Chain {
  kind: "chain";
  first: Expr;
  fallbacks: { operator: "||" | "??"; value: Expr }[];
  catch?: Expr;
}

/** Several wires to one path. */
export interface Alternatives {
  kind: "alternatives";
  values: Expr[];
  ranking: Ranking;
}

export interface Ranking {
  /** For each wire. Its price is the highest of `least` and the costs of its `tools`. */
  costs: { least: number; tools: ToolName[] }[];
  /** Whether an earlier failure outranks a later nullish value. */
  keepsFailure: boolean;
}

export interface Mapping {
  kind: "mapping";
  rows: Read;
  element: ObjectExpr;
  /** In an open list: the element with only the wires that may leave it out. */
  filter?: ObjectExpr;
  emptyBranch?: number;
}

/** The whole output of an instance of a define. */
export interface Define {
  kind: "define";
  frame: Read;
  output: Read;
}

export interface ObjectExpr {
  kind: "object";
  role: "output" | "element" | "input";
  entries: Entry[];
  /** For `partialSuccess`: a failing wire leaves its error as the value of its field. */
  tolerant?: true;
  site: Site;
}

/**
 * One step in building an object. `set` is a wire and `spread` a spread. `clear` removes what is at the path, and
 * `ensure` makes it an object. `decide` writes nothing: it is evaluated only because it may give `continue` or `break`.
 */
export interface Entry {
  action: "set" | "spread" | "clear" | "ensure" | "decide";
  path: Key[];
  value: Expr;
  /** Whether the value may be `continue` or `break`. */
  maySignal?: boolean;
}

export interface Forced {
  kind: "forced";
  forces: { value: Expr; critical: boolean }[];
  value: Expr;
}

/** Records, for `executionTraceId`, that `value` was started and that it failed. */
export interface Branch {
  kind: "branch";
  value: Expr;
  started: number;
  failed?: number;
}

/** A view of `form`, whose fields are evaluated as they are asked for. Only `output/select.ts` makes these. */
export interface Open {
  kind: "open";
  form: OpenForm;
  /** A quicker way to the same value, for a reader who wants all of it. */
  whole?: Expr;
}

export type OpenForm = ObjectExpr | Mapping | Define;

/**
 * A value that may be a view, and whose failure a `catch` or another wire stands in for. So its demanded fields are
 * evaluated first, and a failure in any is that of the whole. Only `output/select.ts` makes these.
 */
export interface Covered {
  kind: "covered";
  value: Expr;
  /** Outside GraphQL: which fields are demanded. The value is then given as plain data. */
  selection?: SelectedKeys;
}

/** The keys that are selected of an object, each with what is selected of its value. */
export type SelectedKeys = "all" | { [key: string]: SelectedKeys };

export const NOTHING: Expr = { kind: "literal", value: undefined };
