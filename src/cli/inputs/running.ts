/** The options that `run` and `serve` share. */
import { TOOL_TIMEOUT_MS } from "../../runtime/calls/call-details.js";
import { listOf, wholeNumber } from "../command.js";
import { Misuse } from "../status.js";
import { TOOLS_OPTION } from "./modules.js";

const ONE_DAY_MS = 86_400_000;

export const RUNNING_OPTIONS = {
  tools: TOOLS_OPTION,
  env: { value: "NAME", help: "An environment variable that wires may read as context.env.NAME", multiple: true },
  timeout: { value: "MS", help: `The time that one tool call may take (default ${TOOL_TIMEOUT_MS})` },
} as const;

export function timeoutOption(value: string | undefined): number {
  return value === undefined ? TOOL_TIMEOUT_MS : wholeNumber("timeout", value, 1, ONE_DAY_MS);
}

/** The variables that `--env` names, and no others. */
export function environmentOption(values: string[]): Record<string, string> {
  const names = listOf(values);
  // The rest of such a value may be a secret, so it is not repeated.
  const assignment = names.find((name) => name.includes("="))?.split("=", 1)[0];
  if (assignment !== undefined) {
    throw new Misuse(`--env takes only a name. Set ${assignment} in the environment, and pass --env ${assignment}.`);
  }
  const missing = names.filter((name) => typeof process.env[name] !== "string");
  if (missing.length > 0) throw new Misuse(`Named with --env, but not set in the environment: ${missing.join(", ")}.`);
  return Object.fromEntries(names.map((name) => [name, process.env[name]!]));
}
