/** Sends a request and reads its whole reply, within the limits that the options set. */
import { sendDirectly } from "#transport";
import { refuse } from "../errors.js";
import { Attempt, type Sender } from "./attempt.js";
import { sendByFetch, type Fetch } from "./fetch.js";
import { Gate } from "./gate.js";
import type { HeaderRecord } from "../request/headers.js";
import type { Lifetime } from "./lifetime.js";
import type { Limits } from "../options.js";
import type { Reply } from "../reply/reply.js";
import type { Outgoing } from "../request/request.js";
import { isRepeatable, withRetries } from "./retries.js";
import type { Sending } from "./sending.js";
import type { HttpCallInput } from "../settings.js";
import { Throttle } from "./throttle.js";

export class Transport implements Sender {
  readonly gate: Gate;
  private readonly throttle = new Throttle();

  constructor(
    private readonly fetch: Fetch | undefined,
    private readonly limits: Limits,
  ) {
    this.gate = new Gate(limits.maxConcurrency);
  }

  checkOrigin({ method, url }: Outgoing): void {
    if (this.limits.allowedOrigins?.has(url.origin) !== false) return;
    refuse('the origin is not among "allowedOrigins"', { method, url: url.href });
  }

  /** `conditions` are the cache's headers. */
  send(request: Outgoing, call: HttpCallInput, lifetime: Lifetime, conditions?: HeaderRecord): Promise<Reply> {
    const { http } = call;
    const limit = call.front?.limit;
    const atOnce = (): Promise<Reply> => new Attempt(this, request, http.timeoutMs ?? 0, lifetime, conditions).reply;
    const inTurn = limit ? () => this.throttle.run(limit, lifetime, atOnce) : atOnce;
    const attempt = request.log?.countingTries(inTurn) ?? inTurn;
    return http.retries && isRepeatable(request, call) ? withRetries(http.retries, lifetime, attempt) : attempt();
  }

  start(request: Outgoing): Sending {
    const { fetch, limits } = this;
    return (fetch ? undefined : sendDirectly(request, limits)) ?? sendByFetch(request, limits, fetch);
  }
}
