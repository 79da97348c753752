import { builtinTools } from "./index.js";

/** The full name of each built-in tool, such as `std.str.toUpperCase`, for completion in editors. */
export const builtinToolNames: readonly string[] = namesIn(builtinTools);

function namesIn(namespace: object): string[] {
  return Object.entries(namespace).flatMap(([key, member]: [string, object]) =>
    typeof member === "function" ? [key] : namesIn(member).map((name) => `${key}.${name}`),
  );
}
