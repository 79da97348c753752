/** What the transport needs of a way to send one request. There are two: `fetch`, and on Node its dispatcher. */
import { UpstreamError, type RequestTarget } from "../errors.js";
import type { Limits } from "../options.js";
import type { Bytes } from "../reply/bytes.js";
import type { ReplyHeaders } from "../request/headers.js";
import type { Outgoing } from "../request/request.js";

export interface Received {
  status: number;
  headers: ReplyHeaders;
  /** Decompressed. The body of a redirect is not read. */
  bytes: Bytes;
  /** A user's `fetch` may follow redirects although it is told not to. */
  isRedirected: boolean;
  /** Whether the compressed body stopped early. Through `fetch` it costs a second decompression to find out. */
  isCutShort?: () => boolean | Promise<boolean>;
}

export interface Sending {
  received: Promise<Received>;
  /** Closes the connection, if the reply is still on its way. */
  cancel(): void;
}

/** The export of "#transport". It gives `undefined`, and sends nothing, if the request must go through `fetch`. */
export type SendDirectly = (request: Outgoing, limits: Limits) => Sending | undefined;

export function tooLarge({ method, url }: Outgoing, status: number, maxResponseBytes: number): UpstreamError {
  const message = `The upstream's reply is larger than "maxResponseBytes" (${maxResponseBytes})`;
  return new UpstreamError(message, { status, method, url: url.href });
}

export function targetOf({ method, url }: Outgoing): RequestTarget {
  return { method, url: url.href };
}
