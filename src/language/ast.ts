/**
 * The syntax tree. Users store it as JSON, so it holds only what survives `JSON.stringify`, and a change
 * to its shape needs a new `format` number and a migration from the old one.
 * Some optional marks, such as `replacesWires`, have no 1.5 syntax: only the reader of the older dialect sets them.
 */
import type { Spelling } from "./operators.js";

/** Lines and columns count from 1, and the end is inclusive. */
export interface SourceLocation {
  startLine: number;
  startColumn: number;
  endLine: number;
  endColumn: number;
}

interface Located {
  loc: SourceLocation;
}

/** A parsed `.bridge` file, or several merged. Plain data: it works the same after a trip through JSON. */
export interface BridgeDocument {
  /** The header's number as text. Absent means no requirement. */
  version?: string;
  /** The top-level blocks in written order. */
  instructions: Instruction[];
  source?: string;
  filename?: string;
  /** @internal In a merged document, the files that its instructions came from, in order. */
  origins?: Origin[];
}

export interface Origin {
  source?: string;
  filename?: string;
  instructionCount: number;
}

/** Whatever takes a document also takes a plain list of instructions. */
export type DocumentLike = BridgeDocument | readonly Instruction[];

export type Instruction = Bridge | ToolBlock | Define | Const | Rename;
export type Body = Bridge | ToolBlock | Define;

interface TopLevel extends Located {
  /**
   * On each block rather than on the document, since blocks also travel in plain lists. A block has format 2 only if
   * it holds a node that format 1 lacks, so that a reader of format 1 still runs all the others.
   */
  format: 1 | 2;
}

export interface Bridge extends TopLevel {
  kind: "bridge";
  type: string;
  field: string;
  body: Statement[];
  /** Written `bridge T.f with x`. `body` holds what that is short for, starting with the `with x`. */
  shorthand?: true;
  /** Written `bridge T.f <- chain`. `body` holds the wire `output <- chain`, and the implied `with` lines. */
  oneLine?: true;
}

export interface ToolBlock extends TopLevel {
  kind: "tool";
  name: string;
  from: string;
  /** A block named `from` outranks a function of that name: it is above in the same file, say. */
  parentAbove?: true;
  /** A wire here takes the place of an inherited one to the same path, which is then not evaluated. */
  replacesWires?: true;
  /** As for a `with` line, of the name after `from`. */
  nestedFirst?: true;
  body: Statement[];
}

export interface Define extends TopLevel {
  kind: "define";
  name: string;
  body: Statement[];
  /** As for a bridge. */
  oneLine?: true;
}

export interface Const extends TopLevel {
  kind: "const";
  name: string;
  json: string;
  /** This const outranks those of its name above it. Without the mark, the first one counts. */
  replacesEarlier?: true;
}

/** `rename A, B as style { member = upstream }`: how the upstream spells the members of GraphQL types. */
export interface Rename extends TopLevel {
  kind: "rename";
  /** `rename *` has the one type `*`. */
  types: RenamedType[];
  style?: NameStyle;
  pairs: RenamePair[];
}

export type NameStyle = "snake_case" | "kebab-case" | "PascalCase" | "camelCase";

export interface RenamedType extends Located {
  name: string;
}

export interface RenamePair extends Located {
  member: string;
  /** The upstream's spelling: a string, or a number if it is written as one. */
  json: string;
}

export type Statement = With | Alias | Force | Wire | ScopeBlock | Spread | OnError;

/** What introduces a name. `id` is unique within its top-level block. */
export type Declaration = With | Alias | Mapping | Index;

/** A use of a name. `binding` is the `id` of the declaration that it means. */
export interface Name extends Located {
  text: string;
  binding: number;
}

export type BuiltInSource = "input" | "output" | "context" | "const";

export interface With extends Located {
  kind: "with";
  id: number;
  /** `"tool"` stands for any other name: a function, a tool block, a define or `parent`. */
  source: BuiltInSource | "tool";
  name: string;
  tag?: string;
  handle: string;
  memoize?: true;
  /** No line declares it: the block uses `input`, `output`, `parent`, `context` or `const` by that name. */
  implied?: true;
  /** `name` is a define above in the same file, which outranks a tool of that name. */
  defineAbove?: true;
  /** In a tool block: one call for the whole run serves every block that names this tool. */
  shared?: true;
  /** For `with const`: the handle alone gives an object of all the consts. */
  readsWhole?: true;
  /** The name `a.b` is looked up as `tools.a.b` first, and only then as `tools["a.b"]`. */
  nestedFirst?: true;
}

export interface Alias extends Located {
  kind: "alias";
  id: number;
  name: string;
  value: Chain;
  /** In a tool block: if a block of the `from` chain has a handle of this name, the alias is that handle. */
  inherits?: true;
}

export interface Force extends Located {
  kind: "force";
  target: Name;
  /** False for `force h catch null`. */
  critical: boolean;
}

/** A step of a target path. A number is an index, and builds a list. */
export type Key = string | number;

export interface Target extends Located {
  /** Absent in a `.relative` target. */
  handle?: Name;
  path: Key[];
}

export interface Wire extends Located {
  kind: "wire";
  target: Target;
  value: Chain;
  /** For `target = constant`, the constant as written. `value` is then the one literal that it means. */
  constant?: string;
}

export interface ScopeBlock extends Located {
  kind: "scope";
  target: Target;
  body: Statement[];
}

export interface Spread extends Located {
  kind: "spread";
  value: Chain;
}

export interface OnError extends Located {
  kind: "onError";
  /** A reference here is unbound: it may name a handle of any block in the `from` chain. */
  value: Literal | Reference;
  /** Missing data on the reference's path gives `undefined`, though a failure of its handle still shows. */
  forgiving?: true;
}

export interface Chain {
  first: Term;
  fallbacks: Fallback[];
  catch?: Term | Control;
}

export interface Fallback {
  operator: "||" | "??";
  value: Term | Control;
}

export type Control = Raise | RaiseWithData | LoopControl;

export interface Raise extends Located {
  kind: "throw" | "panic";
  message: string;
}

/** `throw(message: a, code: b)` */
export interface RaiseWithData extends Located {
  kind: "throwData";
  body: Member[];
}

export interface LoopControl extends Located {
  kind: "continue" | "break";
  level: number;
}

export type Term = Expression | Mapping;

export interface Mapping extends Located {
  kind: "mapping";
  id: number;
  source: Expression;
  iterator: string;
  index?: Index;
  body: Statement[];
  /** Written `as e => chain`. `body` holds one wire of that chain, whose target has no handle and no keys. */
  toValue?: true;
}

/** The `n` of `list[] as e, n`. */
export interface Index extends Located {
  kind: "index";
  id: number;
  name: string;
}

export type Expression = Literal | Template | Readable | Binary | Not | Ternary | Group | ObjectLiteral | ListLiteral;

/** What a pipe can take and a placeholder can hold. */
export type Readable = Access | Pipe;

/** What steps can follow. */
export type Access = Reference | Call | Lookup;

/** A `key: chain` or a `...chain`. It is kept as the `.key <- chain` or the spread that it is short for. */
export type Member = Wire | Spread;

/** `name(members)`, with the steps that follow it. */
export interface Call extends Located {
  kind: "call";
  /** The `with` line that it is short for. No name is bound to it. */
  callee: With;
  body: Member[];
  /** The first argument has no key in the text. Its target here is `in`. */
  startsBare?: true;
  steps: Step[];
}

/** The computed step of `base[key]`, with the steps that follow it up to the next one. */
export interface Lookup extends Located {
  kind: "lookup";
  base: Access;
  key: Chain;
  /** Written `?.[key]`. */
  safe?: true;
  steps: Step[];
}

/** `{ members }`, unless the text is JSON, which is a `Literal`. */
export interface ObjectLiteral extends Located {
  kind: "object";
  body: Member[];
}

/** `[a, b]`, unless the text is JSON. */
export interface ListLiteral extends Located {
  kind: "list";
  items: Chain[];
}

/** Parentheses around a chain that has a fallback, a `catch` or a mapping. Other parentheses leave no node. */
export interface Group extends Located {
  kind: "group";
  value: Chain;
}

export interface Literal extends Located {
  kind: "literal";
  /** As text, which keeps what a value would lose when stored: `-0`, `1e999`, a `__proto__` key. */
  json: string;
}

/** A string with at least one placeholder. */
export interface Template extends Located {
  kind: "template";
  parts: (string | Readable)[];
}

export interface Reference extends Located {
  kind: "reference";
  name: Name;
  steps: Step[];
}

export interface Step {
  key: string;
  /** Written `?.key`. */
  safe?: true;
  /** Written `[key]`. */
  index?: true;
}

export interface Pipe extends Located {
  kind: "pipe";
  handle: Name;
  /** Where the value goes in the tool's input. Empty means `in`. */
  path: string[];
  /** The positions in `path` of the steps that are indexes, which build a list. */
  indexes?: number[];
  source: Readable;
}

export interface Binary extends Located {
  kind: "binary";
  operator: Spelling;
  left: Expression;
  right: Expression;
}

export interface Not extends Located {
  kind: "not";
  operand: Expression;
}

export interface Ternary extends Located {
  kind: "ternary";
  condition: Expression;
  whenTrue: Expression | Control;
  whenFalse: Expression | Control;
}
