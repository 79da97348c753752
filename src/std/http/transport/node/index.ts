/**
 * What "#transport" stands for on Node. A request goes straight to the dispatcher that Node's `fetch` would hand it to,
 * which spares the streams and the signal that are most of the cost of `fetch`. The connections, a proxy and undici's
 * diagnostics channels belong to the dispatcher, so they are the same either way. So is what the upstream receives.
 */
import { setOwn } from "../../../../support/keys.js";
import type { HeaderRecord } from "../../request/headers.js";
import type { Outgoing } from "../../request/request.js";
import type { SendDirectly } from "../sending.js";
import { globalDispatcher, hasKnownUndici, nodeModule, type Dispatcher } from "../undici.js";
import { Dispatch } from "./dispatch.js";

export const sendDirectly: SendDirectly = (request, { dispatcher: chosen, maxResponseBytes }) => {
  if (!isFetchNodesOwn() || mayBeRefusedByFetch(request)) return undefined;
  const dispatcher = chosen ?? globalDispatcher() ?? loadedDispatcher();
  return dispatcher && new Dispatch(dispatcher, request, headersAsFetchSends(request), maxResponseBytes);
};

let lastFetch: unknown;
let wasNodesOwn = false;

/**
 * Whoever has replaced the global `fetch`, as a mock or a tracer does, must see every call. That may have happened before
 * this module was loaded, so Node's own is known by its source, which names a module that only Node can load.
 */
function isFetchNodesOwn(): boolean {
  const current: unknown = globalThis.fetch;
  if (current !== lastFetch) {
    lastFetch = current;
    const source = typeof current === "function" ? Function.prototype.toString.call(current) : "";
    // Node 21, and 22 before 22.3, can't give us their modules.
    const isUsable = hasKnownUndici() && nodeModule("timers/promises") !== undefined;
    wasNodesOwn = isUsable && source.includes("'internal/deps/undici/undici'");
  }
  return wasNodesOwn;
}

/** Node loads undici, which sets up the global dispatcher, when one of the classes of `fetch` is first used. */
function loadedDispatcher(): Dispatcher | undefined {
  new Headers();
  return globalDispatcher();
}

const FORBIDDEN_METHODS = new Set(["CONNECT", "TRACE", "TRACK"]);
/** The Fetch standard blocks the ports of other protocols, such as mail. These are the ones from 1024 up. */
const BLOCKED_HIGH_PORTS = new Set([
  1719, 1720, 1723, 2049, 3659, 4045, 4190, 5060, 5061, 6000, 6566, 6665, 6666, 6667, 6668, 6669, 6679, 6697, 10080,
]);

/** These are left to `fetch` to judge. The port is empty if it is the usual one of its scheme. */
function mayBeRefusedByFetch({ method, url: { port } }: Outgoing): boolean {
  return (
    FORBIDDEN_METHODS.has(method) || (port !== "" && (Number(port) < 1024 || BLOCKED_HIGH_PORTS.has(Number(port))))
  );
}

const CONDITION = /^if-(?:match|none-match|modified-since|unmodified-since|range)$/;
/** Not `trim`, which also drops a no-break space. */
const OUTER_BLANKS = /^[\t ]+|(?<![\t ])[\t ]+$/g;

function headersAsFetchSends({ url, headers: wired }: Outgoing): HeaderRecord {
  const headers: Partial<HeaderRecord> = {};
  let isConditional = false;
  for (const name of Object.keys(wired)) {
    setOwn<string | undefined>(headers, name, wired[name]!.replace(OUTER_BLANKS, ""));
    isConditional ||= CONDITION.test(name);
  }
  headers.accept ??= "*/*";
  headers["accept-language"] ??= "*";
  headers["sec-fetch-mode"] = "cors";
  headers["user-agent"] ??= "node";
  if (isConditional) {
    headers.pragma ??= "no-cache";
    headers["cache-control"] ??= "no-cache";
  }
  const accepted = headers["accept-encoding"];
  // A range of a compressed body could not be decompressed.
  if ("range" in wired) headers["accept-encoding"] = accepted === undefined ? "identity" : `${accepted}, identity`;
  else headers["accept-encoding"] ??= url.protocol === "https:" ? "br, gzip, deflate" : "gzip, deflate";
  return headers as HeaderRecord;
}
