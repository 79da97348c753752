/** What the data tools share: a table of what each key takes, which a run enforces and the check reads. */
import { builtin, type Builtin, type Input } from "../builtin.js";
import type { SettingRule } from "../http/rules.js";

export interface Signature {
  /** Without `std.`. */
  name: string;
  rules: Record<string, SettingRule>;
  /** The keys that have no default. */
  required?: string[];
  /** The key whose nullish value gives `undefined`. Default: `in`. */
  subject?: string;
}

export type DataTool<Output = unknown> = Builtin<Output | undefined> & { /** @internal */ signature: Signature };

/** Other keys are ignored, so that `relay.connection(list, ...input)` works for a field that has further arguments. */
export function dataTool<Output>(signature: Signature, transform: (input: never) => Output): DataTool<Output> {
  const { name, rules, subject = "in" } = signature;
  const keys = Object.keys(rules);
  const tool = builtin((input: Input) => {
    if (input[subject] == null) return undefined;
    for (const key of keys) {
      const problem = problemOf(signature, key, input[key]);
      if (problem) throw new Error(`${name}: ${problem}`);
    }
    // The rules have vouched for whatever type `transform` declares.
    return transform(input as never);
  });
  return Object.assign(tool, { signature });
}

export function problemOf({ rules, required }: Signature, key: string, value: unknown): string | undefined {
  const [expected, accepts] = rules[key]!;
  const fits = value == null ? !required?.includes(key) : accepts(value);
  return fits ? undefined : `expected "${key}" to be ${expected}, but got ${kindOf(value)}`;
}

/** Never the value itself, which may be private. */
export function kindOf(value: unknown): string {
  if (value == null) return value === null ? "null" : "nothing";
  if (typeof value !== "object") return `a ${typeof value}`;
  return Array.isArray(value) ? "a list" : value instanceof Date ? "a date" : "an object";
}

export const LIST: SettingRule = ["a list", Array.isArray];
export const INTEGER: SettingRule = ["a whole number", Number.isInteger];
export const NUMBER: SettingRule = ["a finite number", Number.isFinite];
