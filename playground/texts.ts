/** What the page and the engine's worker both know: the texts in the editors, and what can be wrong with them. */

export const TITLES = {
  wiring: "Wiring",
  schema: "Schema",
  mocks: "Mocks",
  query: "Query",
  variables: "Variables",
  context: "Context",
} as const;

export type TextName = keyof typeof TITLES;
export type Texts = Record<TextName, string>;

export const TEXT_NAMES = Object.keys(TITLES) as TextName[];

export interface Problem {
  text: TextName;
  /** Offsets in that text. */
  from: number;
  to: number;
  severity: "error" | "warning" | "info";
  message: string;
  /** For a finding of the check. */
  code?: string;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
