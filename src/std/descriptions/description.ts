/** How a tool tells the check, the query limits, the contract and editors what it does. Not public. */
import type { KeyPath, WiredObject } from "../../plan/analysis/wired-object.js";
import type { Entry } from "../../plan/plan.js";

export interface ToolDescription {
  /** The settings that it reads, by key. */
  inputs: Record<string, InputDescription>;
  /** It only computes a value, so a client may set any of its inputs, and no failure is an upstream's. */
  isPure?: boolean;
  /** Equal reads in one query share a request, so `memoize` would add nothing. */
  sharesEqualReads?: boolean;
  describe: (input: WiredObject) => CallDescription;
  findings: (input: WiredObject, hints: Hints) => Iterable<ToolFinding>;
  /** Advice that the check's own findings end with. */
  cures: Record<"batch" | "uncache" | "notFound" | "wholeObject" | "encode", string>;
}

export interface InputDescription {
  /** One sentence. */
  doc: string;
  /** `host` and `path` become part of the URL. A `group` is an object whose members are settings in their own right. */
  kind?: "host" | "path" | "headers" | "object" | "group";
  members?: Record<string, InputDescription>;
  /** The words that it may be, for an editor to offer. */
  choices?: string[];
}

export type Answer = "yes" | "perhaps" | "no";

/** What the text of one call's input decides. */
export interface CallDescription {
  /** Whether calls that are made together share a request. */
  batches: Answer;
  /** How many requests one call may send, by the arguments of its bridge if those are known. Absent for one. */
  mostRequests?: (args: object | undefined) => number;
  /** Whether it may refuse what a client gave, such as a cursor. */
  checksArguments?: boolean;
  /** Absent if nothing tells. */
  writes?: Answer;
  /** Whether its reply is kept for a fixed time, whatever the upstream says. */
  isCached?: Answer;
  /** The keys that may name the upstream. The first that has a value does. */
  route: string[];
  /** The keys that hold a path, each with the method that is sent to it. */
  methods?: Record<string, string>;
  /** Where text is sent as a whole body, and where it may be a GraphQL query. */
  documents?: Record<"body" | "query", KeyPath[]>;
  /** The setting by which the call gives null in place of a reply. */
  nullingSetting?: string;
  failsIfNotFound?: boolean;
  /** The keys of the result, if it is an envelope. The last holds the body. */
  envelopeKeys?: string[];
  http?: HttpLayout;
}

/** Where the parts of the request are in the input. */
export interface HttpLayout {
  /** The keys that hold a path, each with the method that is sent to it, unless that is computed. */
  methods: Record<string, string | undefined>;
  /** The object that holds `query`, `body`, `batch` and `envelope`. */
  settings: KeyPath;
  /** Present if every other key of the input is sent: in the query of a read, and otherwise in the body. */
  ownKeys?: string[];
}

export interface ToolFinding {
  code:
    | "misplaced-setting"
    | "wrong-setting"
    | "unwired-field"
    | "slash-in-url"
    | "literal-placeholder"
    | "repeated-parameter"
    | "null-in-list"
    | "unstored-reply";
  /** It is reported at the entry that names this path, and dropped if none does. */
  path: KeyPath;
  message: string;
  /** Default: the code's usual one. */
  severity?: "warning" | "info";
}

/** What only the check knows. */
export interface Hints {
  /** Whether the schema says that the entry's value is an object. */
  givesObject: (entry: Entry) => boolean;
  /** What an example in a cure calls the arguments. */
  inputName: string;
  isOneSlipFrom: (key: string, setting: string) => boolean;
  suggest: (name: string, options: () => string[]) => string;
}
