import { builtin } from "./builtin.js";

/** Logs its input, less `level`, which names the logger's method. */
export const audit = builtin((input, context) => {
  const { level, ...details } = input;
  const logger = context?.logger as Record<string, unknown> | undefined;
  const name = level ?? "info";
  const method = typeof name === "string" && !(name in Object.prototype) ? logger?.[name] : undefined;
  if (typeof method === "function") method.call(logger, details, "[bridge:audit]");
  return input;
});
