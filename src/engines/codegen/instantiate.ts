import * as kit from "./kit.js";

let programCount = 0;

/** Runs generated text, which can use `kit` and `linked`, and gives what it returns. */
export function instantiate(text: string, linked: readonly unknown[] = []): unknown {
  // V8 shares the code of equal texts, and can then no longer treat what they close over as constants.
  const unique = `${text}\n//# sourceURL=bridgewire-program-${++programCount}.js`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- Generating code is what this entry point is for.
  const prepare = new Function("kit", "linked", unique) as (given: typeof kit, objects: readonly unknown[]) => unknown;
  return prepare(kit, linked);
}
