/** What the log says about a failure: enough to find its cause, and no credential. */
import type { ErrorCode } from "../errors.js";
import type { Failure } from "../scheduler/halt.js";
import { whereOf, type Where, type Located } from "./events.js";
import { secretsOf } from "./secrets.js";

export interface Report extends Where {
  tool?: string;
  fn?: string;
  err: string;
  code: ErrorCode;
  method?: string;
  url?: string;
  status?: number;
  /** What was found in place of what the wiring expects, and what to try. */
  hint?: string;
}

export function reportOf(failure: Failure, located: Located): Report {
  const { code, called, explanation, thrown } = failure;
  const { run } = located;
  const { method, url, status } = requestOf(failure);
  const secrets = secretsOf(run, called?.input, url);
  const message = explanation?.message ?? failure.message;
  // The engine's own messages quote nothing but the wiring, and those of `httpCall` quote no value.
  const isOurs = !thrown || code === "UPSTREAM_ERROR" || code === "TOOL_TIMEOUT";
  const found = explanation?.describe();
  const unset = [...(run.unsetContext ?? [])].map((name) => `${name} is not set.`);
  // A path through the reply of a call that succeeded has nothing to do with the context.
  const hint = found === undefined ? unset.join(" ") : secrets.hideInKeys(found);
  return {
    ...(called && { tool: called.call.name, fn: called.call.tool.name }),
    err: isOurs ? secrets.hideInKeys(message) : secrets.hideIn(message),
    code,
    ...whereOf(located),
    ...(url !== undefined && { method, url: secrets.hideInUrl(url) }),
    ...(status !== undefined && { status }),
    ...(hint !== "" && { hint }),
  };
}

/** An `UpstreamError` knows the last request, after any redirects. For a timeout, the tool is asked what it would send. */
function requestOf({ code, thrown, called }: Failure): Pick<Report, "method" | "url" | "status"> {
  // What is at fault is an argument, such as a malformed cursor, and no request.
  if (code === "INPUT_VALIDATION_ERROR") return {};
  const { method, url, status } = (code === "UPSTREAM_ERROR" ? Object(thrown?.value) : {}) as Partial<Report>;
  return typeof url === "string"
    ? { method, url, status }
    : { ...called?.tool.bridge?.requestOf?.(called.input), status };
}
