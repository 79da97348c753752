import type { Exchange } from "../runtime/calls/call-details.js";
import { printable } from "../runtime/events/console.js";
import type { CallEvent, Listener } from "../runtime/events/events.js";
import { secretsOf } from "../runtime/events/secrets.js";

const SHOWN_OF_REPLY = 200;
/** More is searched for credentials than is shown, since the cut could fall in the middle of one. */
const SEARCHED_OF_REPLY = 20_000;

/** Keeps the HTTP requests of a run, for `--trace`. Credentials are hidden as they are in the log. */
export class ExchangeList implements Listener {
  readonly wantsExchanges = true;
  private readonly calls: CallEvent[] = [];

  callEnded(event: CallEvent): void {
    this.calls.push(event);
  }

  /** Each request and the start of its reply, in order of starting. */
  lines(): string[] {
    const calls = this.calls.toSorted((a, b) => a.startedAt - b.startedAt);
    return calls.flatMap((call) => call.exchanges.flatMap((exchange) => linesOf(exchange, call))).map(printable);
  }
}

function linesOf({ method, url, headers, reply, isCached }: Exchange, { call, run, input }: CallEvent): string[] {
  const secrets = secretsOf(run, input, url);
  secrets.addNamed({ headers });
  const outcome = reply ? `${reply.status}${isCached ? " (cached)" : ""}` : "no reply";
  const request = `${call.name}: ${method} ${secrets.hideInUrl(url)} -> ${outcome}`;
  const text = secrets
    .hideIn(reply?.text.slice(0, SEARCHED_OF_REPLY) ?? "")
    .replace(/\s+/g, " ")
    .trim();
  if (!reply?.text) return [request];
  return [request, `  ${text.slice(0, SHOWN_OF_REPLY)}${text.length > SHOWN_OF_REPLY ? "…" : ""}`];
}
