import { executorOf } from "../executor.js";
import { Closures } from "./closures.js";

/**
 * Runs one bridge of a document, with no schema and no generated code.
 *
 * @example
 * const { data } = await executeBridge({ document, operation: "Query.weather", input: { city: "Oslo" } });
 */
export const executeBridge = executorOf(({ layout, mayCycle }, result) => ({
  slotCount: layout.slotCount,
  mayCycle,
  evaluate: new Closures(true).of(result),
}));
