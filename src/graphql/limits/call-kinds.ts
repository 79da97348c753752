import type { CallSlot, Entry, Expr } from "../../plan/plan.js";
import type { Toolbox } from "../../runtime/calls/toolbox.js";
import { isRecord } from "../../support/keys.js";

const BATCH_PATH = ["http", "batch"];

/** `free` are the helpers of `std`, and any tool that declares what they do: it answers at once and isn't traced. */
export function kindOfCall({ call, value }: CallSlot, toolbox: Toolbox): "free" | "batched" | "single" {
  const tool = toolbox.find(call.tool);
  if (!tool || (tool.bridge?.sync && tool.bridge.trace === false)) return "free";
  return tool.bridge?.batch || setsHttpBatch(value) ? "batched" : "single";
}

/** Only the text counts: a setting that is computed may be one that the client can turn off. */
function setsHttpBatch(input: Expr): boolean {
  const object = unwrapped(input);
  const verdicts = object.kind === "object" ? object.entries.map(batchAfter) : [];
  return verdicts.findLast((verdict) => verdict !== undefined) ?? false;
}

/** Whether `http.batch` is sure to be set after the entry, or `undefined` if the entry leaves it alone. */
function batchAfter({ action, path, value }: Entry): boolean | undefined {
  if (path.some((key, step) => step < BATCH_PATH.length && key !== BATCH_PATH[step])) return undefined;
  if (path.length > BATCH_PATH.length) return action === "set" || undefined;
  const written = unwrapped(value);
  let setting = written.kind === "literal" ? written.value : undefined;
  for (const key of BATCH_PATH.slice(path.length)) setting = isRecord(setting) ? setting[key] : undefined;
  return isRecord(setting) || (action === "spread" ? undefined : false);
}

function unwrapped(expr: Expr): Expr {
  const isWrapper = expr.kind === "forced" || expr.kind === "branch" || expr.kind === "within" || expr.kind === "outer";
  return isWrapper ? unwrapped(expr.value) : expr;
}
