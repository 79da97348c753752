import { builtinTools } from "./index.js";

/** A user's namespace may be any object, even one that contains itself, so the search for names has to end. */
const DEEPEST_NAME = 3;

/** The full name of each built-in tool, such as `std.str.toUpperCase`, for completion in editors. */
export const builtinToolNames: readonly string[] = namesIn(builtinTools);

export function namesIn(namespace: object, depth = 1): string[] {
  // By descriptor, so that no getter of the user's is run for the sake of a hint.
  return Object.entries(Object.getOwnPropertyDescriptors(namespace)).flatMap(([key, descriptor]) => {
    const value: unknown = descriptor.value;
    if (typeof value === "function") return key;
    if (typeof value !== "object" || value === null || depth === DEEPEST_NAME) return [];
    return namesIn(value, depth + 1).map((name) => `${key}.${name}`);
  });
}
