import { withCode } from "../../runtime/errors.js";

/** Which request an error is about. */
export interface RequestTarget {
  method: string;
  url: string;
}

interface UpstreamDetails {
  status?: number;
  method?: string;
  url?: string;
  headers?: Record<string, string>;
  body?: unknown;
  cause?: unknown;
}

/**
 * Every failure of `httpCall` but a timeout and an abort. Traces show the message, so it never holds a URL,
 * a header's value or a body: those are properties, for the server's log.
 */
export class UpstreamError extends Error {
  override name = "UpstreamError";
  /** Absent if there was no reply. */
  declare readonly status?: number;
  /** Of the request that failed, which after a redirect is the last one. Present whenever `url` is. */
  declare readonly method?: string;
  /** Absent if the call was refused before it had one. */
  declare readonly url?: string;
  /** The reply's headers, with their names in lower case. */
  declare readonly headers?: Record<string, string>;
  /** The reply's body, parsed if it is JSON. */
  declare readonly body?: unknown;

  constructor(message: string, { cause, ...details }: UpstreamDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    withCode(Object.assign(this, details), "UPSTREAM_ERROR");
  }
}

/** No whole reply came, so another attempt may do better. */
export class NetworkError extends UpstreamError {
  constructor(target: RequestTarget, cause: unknown, message = "The request to the upstream failed") {
    // The cause's own message may quote the URL; a system code such as ECONNREFUSED cannot.
    const code = (cause as { cause?: { code?: unknown } } | null | undefined)?.cause?.code;
    const hint = typeof code === "string" && /^\w+$/.test(code) ? ` (${code})` : "";
    super(message + hint, { ...target, cause });
  }
}

export function refuse(problem: string, details?: UpstreamDetails): never {
  throw new UpstreamError(`httpCall: ${problem}`, details);
}
