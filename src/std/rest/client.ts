/** The run's `httpCall`, as `std.rest` uses it. It may be ours, a function that wraps ours, or anything else. */
import type { Tool, ToolContext } from "../../runtime/calls/tool.js";
import { entryOf } from "../../support/collections.js";
import { UpstreamError } from "../http/errors.js";
import { FRONT, type Front } from "../http/front.js";
import { readAs } from "../http/reply/formats.js";
import { headOf } from "../http/request/request.js";
import { isRead, isWriting, readCall, type HttpCallInput } from "../http/settings.js";
import { endingSharing, sharingKeyOf } from "../http/shared-reads.js";
import { withLifetime, type CallContext } from "../http/transport/lifetime.js";
import { Throttle } from "../http/transport/throttle.js";
import type { HttpInput } from "./input.js";
import { Tokens } from "./tokens.js";

const clients = new WeakMap<Tool, Client>();

export function clientOf(httpCall: Tool): Client {
  return entryOf(clients, httpCall, () => new Client(httpCall));
}

export class Client {
  readonly tokens = new Tokens(async (call, context) => await this.httpCall(call, context as ToolContext));
  /** Our client shares and limits requests itself, where it can tell a retry or a cache hit from a call. */
  private leadsToOurs: boolean;
  private readonly throttle = new Throttle();

  constructor(private readonly httpCall: Tool) {
    this.leadsToOurs = httpCall.bridge?.describedAs === "httpCall";
  }

  readonly onReceived = (): void => {
    this.leadsToOurs = true;
  };

  send(input: HttpInput, front: Front, context: CallContext): unknown {
    const fronted = withFront(input, front);
    return this.leadsToOurs
      ? this.httpCall(fronted, context as ToolContext)
      : this.sendToOther(fronted, front, context);
  }

  /** A mock, or a user's own client, knows nothing of the front. So as much as can be done from outside is done here. */
  private async sendToOther(input: HttpInput, front: Front, context: CallContext): Promise<unknown> {
    const call = readCall(input);
    const ask = async (): Promise<unknown> => {
      const result = await this.httpCall(input, context as ToolContext);
      return this.leadsToOurs ? result : inFormat(result, front);
    };
    const { sharedReads } = front;
    // Calls that waited for their turns one by one could never meet in a batch.
    const limit = call.http.batch ? undefined : front.limit;
    const send = limit ? () => withLifetime(context, call, (lifetime) => this.throttle.run(limit, lifetime, ask)) : ask;
    if (isWriting(call)) return endingSharing(call, context, send);
    if (!sharedReads || !isRead(call.method)) return send();
    return entryOf(sharedReads.byRequest, resultKeyOf(call), send);
  }
}

export function withFront(input: HttpInput, front: Front): HttpInput {
  // On Node 20, a spread with a new key after it takes several times as long.
  const http: HttpInput["http"] & { [FRONT]?: Front } = Object.assign({}, input.http);
  http[FRONT] = front;
  return { ...input, http };
}

/** It is a result that is shared here, and not a reply, so the settings that shape a result must be equal too. */
function resultKeyOf(call: HttpCallInput): string {
  const { nullOn, envelope, batch } = call.http;
  return JSON.stringify([call.front!.reply, nullOn, envelope, batch]) + sharingKeyOf(call, headOf(call));
}

function inFormat(result: unknown, { reply }: Front): unknown {
  if (reply === "none") return true;
  if (reply !== "ndjson" || typeof result !== "string") return result;
  return readAs(reply, { text: result, isBase64: false }, (message) => {
    throw new UpstreamError(message);
  });
}
