import type { Expr, Plan } from "../../plan/plan.js";
import { Declarations } from "./declarations.js";
import { literal } from "./literals.js";

/** The body of a function from the kit to a `Program`. `result` is the plan's own, less what is not requested. */
export function generate({ layout, mayCycle }: Plan, result: Expr): string {
  const declarations = new Declarations(mayCycle);
  const evaluate = declarations.functionOf(result, "output");
  declarations.writeFunctions();
  return declarations.listing.finish(
    `{ slotCount: ${layout.slotCount}, mayCycle: ${literal(mayCycle)}, evaluate: ${evaluate} }`,
  );
}
