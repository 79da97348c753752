import type { SourceLocation } from "../language/ast.js";

/** `info` is for what is only likely to be a mistake: it is printed, and fails nothing. */
export type Severity = "error" | "warning" | "info";

/** The codes that only a check against an OpenAPI document gives. */
export const OPENAPI_SEVERITIES = {
  "unknown-operation": "error",
  "missing-parameter": "error",
  "missing-body-member": "error",
  "unknown-reply-key": "error",
  "wrong-reply-type": "error",
  "unknown-parameter": "warning",
  "unknown-body-member": "warning",
  "unchecked-tool": "info",
} as const satisfies Record<string, Severity>;

/** Every code, with its usual severity. Users match on codes, so one is never renamed or given another meaning. */
export const SEVERITIES = {
  "unknown-type": "error",
  "unknown-field": "error",
  "unknown-argument": "error",
  "unknown-input-field": "error",
  "unknown-output-field": "error",
  "unfilled-field": "error",
  "not-a-list": "error",
  "not-an-object": "error",
  "wrong-constant": "error",
  "unknown-tool": "error",
  "unknown-const": "error",
  "not-a-tool": "error",
  "unsupported-version": "error",
  cycle: "error",
  "argument-in-setting": "error",
  "wrong-setting": "error",
  "unwired-field": "error",
  "rename-conflict": "error",
  "unused-handle": "warning",
  "unused-alias": "warning",
  "unused-block": "warning",
  "duplicate-block": "warning",
  "replaced-resolver": "warning",
  "misspelt-field": "warning",
  "absent-argument": "warning",
  "unmet-tag": "warning",
  "unforced-mutation": "warning",
  "call-per-element": "warning",
  "unencoded-path": "warning",
  "argument-in-base-url": "warning",
  "argument-in-context-key": "warning",
  "not-precedence": "warning",
  "plus-with-text": "warning",
  "equals-null": "warning",
  "converted-constant": "warning",
  "cached-write": "warning",
  "misplaced-setting": "warning",
  "unescaped-placeholder": "warning",
  "mapping-over-object": "warning",
  "renamed-parent-key": "warning",
  "dollar-placeholder": "info",
  "literal-placeholder": "info",
  "read-of-null": "info",
  "outside-envelope": "info",
  "unskipped-failure": "info",
  "slash-in-url": "info",
  "repeated-parameter": "info",
  "null-in-list": "info",
  "unstored-reply": "info",
  "unknown-code": "info",
  ...OPENAPI_SEVERITIES,
} as const satisfies Record<string, Severity>;

export type FindingCode = keyof typeof SEVERITIES;

/** One mistake or likely mistake in a document. Plain data: it is the same after a trip through JSON. */
export interface Finding {
  severity: Severity;
  code: FindingCode;
  /** The cause, then the cure or a near name. */
  message: string;
  /** Absent if the file was parsed without a name. */
  filename?: string;
  /** Where `loc` starts, counted from 1. */
  line: number;
  column: number;
  loc: SourceLocation;
  /** The source line, and a line of carets beneath it. Absent if the document doesn't hold its text. */
  excerpt?: string;
}
