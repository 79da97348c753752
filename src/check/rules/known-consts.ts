import { quote } from "../../language/problem.js";
import type { CheckContext } from "../context.js";

/** Every const that is read exists. A `?.` or a `catch` is no excuse: it would hide the mistake for good. */
export function knownConsts(context: CheckContext): void {
  const { consts } = context.library;
  for (const reference of context.wiring.constReads()) {
    const name = reference.steps[0]?.key;
    if (name === undefined || consts.has(name)) continue;
    const cure = context.suggest(name, () => consts.keys()) || `Declare it with ${quote(`const ${name} = ...`)}.`;
    context.report("unknown-const", reference, `Unknown const ${quote(name)}. ${cure}`);
  }
}
