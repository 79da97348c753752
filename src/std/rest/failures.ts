/** What a failure of `std.rest` says, to the log and to a client. */
import { BridgeTimeoutError, codeOf } from "../../runtime/errors.js";
import { isRecord } from "../../support/keys.js";
import { REDACTED } from "../../support/secrets.js";
import { UpstreamError } from "../http/errors.js";
import { valueAt } from "../http/settings.js";
import type { RestInput } from "./input.js";

const TIMED_OUT = /^Tool "httpCall" timed out after ([\d.]+)ms$/;

export function failInOurWords(error: unknown): never {
  throw inOurWords(error);
}

/** A refusal is worded for the input of `httpCall`, whose `http.query` is our `query`, and a timeout names that tool. */
function inOurWords(error: unknown): unknown {
  const ms = codeOf(error) === "TOOL_TIMEOUT" ? TIMED_OUT.exec((error as Error).message)?.[1] : undefined;
  // It is made anew, since a call of `httpCall` itself may have waited for the same cached request.
  if (ms !== undefined) return new BridgeTimeoutError("rest", Number(ms));
  if (codeOf(error) !== "UPSTREAM_ERROR" || !(error instanceof Error) || !error.message.startsWith("httpCall: "))
    return error;
  error.message = error.message.replace("httpCall", "rest").replaceAll('"http.', '"').replaceAll('"path"', "the path");
  return error;
}

export function statusOf(errorOrEnvelope: unknown): unknown {
  return isRecord(errorOrEnvelope) ? errorOrEnvelope.status : undefined;
}

/**
 * Adds what `errors` lets a client see of a 4xx. The error is copied, since calls that share a request may differ in
 * `errors`. Its own message stays, because that goes to logs and traces.
 */
export function explained(error: unknown, errors: RestInput["errors"], secrets: readonly string[]): unknown {
  const status = statusOf(error);
  if (!errors || typeof status !== "number" || status < 400 || status > 499) return error;
  const { message, method, url, headers, body } = error as UpstreamError;
  const read = (path: string | null | undefined): string | number | undefined => {
    const value = path == null ? undefined : valueAt(body, path);
    if (typeof value === "number") return value;
    if (typeof value !== "string" || value === "") return undefined;
    // An upstream may quote the credential that it refuses, which is the gateway's and not the client's.
    return secrets.reduce((text, secret) => text.replaceAll(secret, REDACTED), value);
  };
  const forClient = { message: read(errors.message)?.toString(), code: read(errors.code) };
  if (forClient.message === undefined && forClient.code === undefined) return error;
  return Object.assign(new UpstreamError(message, { status, method, url, headers, body }), { forClient });
}
