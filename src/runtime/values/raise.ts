/** `throw(message: …, code: …)`: an ordinary failure, whose other arguments reach a client as `extensions`. */
import type { Site } from "../../plan/plan.js";
import { BridgeRuntimeError, withCode } from "../errors.js";
import { Failure, Halt, type Outcome } from "../scheduler/halt.js";

const DEFAULT_MESSAGE = "The request was refused.";

export function raise(data: Outcome, site: Site): Halt {
  if (data instanceof Halt) return data;
  const { message, code, ...rest } = data as Record<string, unknown>;
  // The parser refuses this key, but a spread may bring it.
  if (Object.hasOwn(rest, "http")) {
    return new Failure("WIRE_ERROR", 'A throw cannot have the key "http": hosts take it for the status', site);
  }
  try {
    const text = textOf(message) ?? DEFAULT_MESSAGE;
    const error = new BridgeRuntimeError(text, { cause: new Error(text) });
    error.extensions = { code: textOf(code) ?? "BRIDGE_THROW", ...asJson(rest) };
    return Failure.of(withCode(error, "BRIDGE_THROW"), site);
  } catch {
    return new Failure("WIRE_ERROR", "The arguments of a throw cannot be written as JSON", site);
  }
}

function textOf(value: unknown): string | undefined {
  return (typeof value === "string" && value !== "") || typeof value === "number" ? String(value) : undefined;
}

/** A host that fails to write one error as JSON loses the whole response. */
function asJson(data: Record<string, unknown>): Record<string, unknown> {
  const text = JSON.stringify(data, (_, value: unknown) => (typeof value === "bigint" ? String(value) : value));
  return JSON.parse(text) as Record<string, unknown>;
}
