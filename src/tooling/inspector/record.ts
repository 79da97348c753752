/**
 * What the inspector keeps of one operation: plain JSON, with credentials already hidden. `recorder/` makes it, and
 * `views/` shows it. Its parts refer to each other by position, and its times are milliseconds from its start.
 */

export type RecordedJson = string | number | boolean | null | RecordedJson[] | { [key: string]: RecordedJson };
export type RecordedPath = (string | number)[];

export interface OperationRecord {
  kind: "query" | "mutation" | "subscription";
  /** The operation's own name, or else its root fields. */
  name: string;
  /** As `Date.now()` gives it. */
  startedAt: number;
  durationMs: number;
  query: string;
  variables?: RecordedJson;
  data?: RecordedJson;
  errors: ErrorRecord[];
  /** In order of starting. */
  calls: CallRecord[];
  requests: RequestRecord[];
  /** The bridges that ran, and the tool blocks and defines that they reached. */
  wiring: BlockRecord[];
  wires: WireRecord[];
  /** The fields that a bridge evaluated. One that is read from data which a wire passes on is not among them. */
  fields: FieldRecord[];
  /** Sentences that say what is missing from this record, and why. */
  leftOut: string[];
}

/** One line of the list of operations. */
export interface OperationSummary extends Pick<OperationRecord, "kind" | "name" | "startedAt" | "durationMs"> {
  id: string;
  callCount: number;
  errorCount: number;
}

export interface ErrorRecord {
  message: string;
  path?: RecordedPath;
  code?: string;
}

/** One call of a tool's function. */
export interface CallRecord {
  /** The name in the `with` line. */
  tool: string;
  /** The function's name, after following `from`. */
  fn: string;
  /** The bridged field whose run made the call. */
  path?: RecordedPath;
  /** Before `startedAt` if the call waited for its batch to fill. */
  askedAt: number;
  startedAt: number;
  endedAt: number;
  /** It had not ended when the operation did. */
  isUnfinished?: true;
  /** For a batch tool: how many inputs it got. */
  batchSize?: number;
  /** Under `memoize`: how many later reads took its answer. */
  sharedWith?: number;
  input?: RecordedJson;
  /** Absent for a call with requests, whose replies say it all. */
  output?: RecordedJson;
  error?: string;
  /** Its own requests, and those of other calls that it joined. */
  requests: { request: number; joined?: "shared" | "batch" }[];
  /** The wires that built its input, and the calls that those read. */
  wires: number[];
  needs: number[];
}

/** One HTTP request: a retry or a redirect is another. */
export interface RequestRecord {
  /** The call that sent it. */
  call: number;
  method: string;
  url: string;
  headers: [name: string, value: string][];
  body?: BodyRecord;
  curl: string;
  /** Absent if none came. */
  reply?: { status: number; headers: [name: string, value: string][]; body: BodyRecord };
  /** Absent if the cache answered. */
  timing?: { queuedAt: number; sentAt: number; endedAt: number; retry: number };
  /** How many other calls it answered, and in which way. */
  batchedWith?: number;
  sharedWith?: number;
}

export interface BodyRecord {
  text: string;
  /** Of the whole body: characters, or bytes if it is not text. */
  size: number;
  /** Why `text` is not the whole body. */
  lacks?: "rest" | "binary";
}

export interface BlockRecord {
  /** Such as `Query.product`. */
  name: string;
  file?: string;
  lines: { number: number; pieces: WiringPiece[] }[];
}

/** `caught`: it failed, but a `catch` or another wire stood in, or nothing needed it. */
export type WireState = "ran" | "skipped" | "caught" | "failed";

/** A stretch of a line. Outside the wires it has only its text. */
export interface WiringPiece {
  text: string;
  wire?: number;
  state?: WireState;
}

export interface WireRecord {
  block: number;
  startLine: number;
  endLine: number;
  state: WireState;
}

export interface FieldRecord {
  path: RecordedPath;
  /** Its own wires, and those of the aliases and defines that they read. */
  wires: number[];
  /** The calls that those wires read. */
  calls: number[];
  /** `nothing`: a path found no such key. `unwritten`: no wire wrote the field. */
  gave?: "value" | "null" | "nothing" | "unwritten";
  failure?: FailureRecord;
  /** The message of a failure that something stood in for. */
  caught?: string;
  /** Signs of a mistake, such as a key that is nearly the one that a wire reads. */
  hints?: string[];
}

export interface FailureRecord {
  code: string;
  message: string;
  hint?: string;
  wire?: number;
}
