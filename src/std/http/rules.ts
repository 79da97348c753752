/** Checks an object of settings against a table of what each key takes. */
import { didYouMean } from "../../support/did-you-mean.js";
import { isRecord } from "../../support/keys.js";

export type SettingRule = readonly [expected: string, accepts: (value: unknown) => boolean];

export const isText = (value: unknown): value is string => typeof value === "string";

export const BOOLEAN: SettingRule = ["true or false", (value) => typeof value === "boolean"];
export const OBJECT: SettingRule = ["an object", isRecord];
export const TEXT: SettingRule = ["a string", isText];

export function wholeNumber(least: number): SettingRule {
  const accepts = (value: unknown): boolean => (Number.isInteger(value) || value === Infinity) && +value! >= least;
  return [`a whole number of at least ${least}`, accepts];
}

export function listOf(items: string, accepts: (item: unknown) => boolean): SettingRule {
  return [`a list of ${items}`, (value) => Array.isArray(value) && value.every(accepts)];
}

/** What is wrong with `settings`, if anything. A null or absent setting stands for its default. */
export function problemWith(settings: unknown, name: string, rules: Record<string, SettingRule>): string | undefined {
  if (!isRecord(settings)) return `"${name}" must be an object`;
  for (const [key, value] of Object.entries(settings)) {
    if (!Object.hasOwn(rules, key)) {
      const known = Object.keys(rules);
      return `unknown key "${key}" in "${name}". ${didYouMean(key, known) || `It takes ${known.join(", ")}.`}`;
    }
    const [expected, accepts] = rules[key]!;
    if (value != null && !accepts(value)) return `"${name}.${key}" must be ${expected}`;
  }
  return undefined;
}
