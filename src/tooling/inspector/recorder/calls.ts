/** The calls and requests of a record, and which of them a trail leads to. */
import type { Exchange } from "../../../runtime/calls/call-details.js";
import { whereOf, type CallEvent } from "../../../runtime/events/events.js";
import { reportOf } from "../../../runtime/events/report.js";
import type { Secrets } from "../../../runtime/events/secrets.js";
import { isTraced } from "../../../runtime/events/traces.js";
import { Failure } from "../../../runtime/scheduler/halt.js";
import type { CallRecord, RequestRecord } from "../record.js";
import type { Censor } from "./censor.js";
import { curlOf } from "./curl.js";
import type { Trail, Trails } from "./trails.js";
import type { WiringTable } from "./wiring.js";

const MOST_CALLS = 5000;
/** A thousand fields may each read an alias that has made a thousand calls. */
const MOST_TRAILS_FOLLOWED = 200;

export interface HeardCall {
  event: CallEvent;
  /** As it was before the call. */
  input: unknown;
}

export class CallTable {
  readonly calls: CallRecord[] = [];
  readonly requests: RequestRecord[] = [];
  private readonly byTrail = new Map<Trail, number>();
  /** Requests, by the identity of their reply, or by their address if none came. */
  private readonly byAnswer = new Map<object | string, number>();

  /** `origin` is the start of the operation, as `performance.now()` gave it. */
  constructor(
    heard: readonly HeardCall[],
    sharers: readonly [sharer: Trail, first: Trail][],
    private readonly trails: Trails,
    private readonly wiring: WiringTable,
    private readonly censor: Censor,
    private readonly origin: number,
  ) {
    const traced = heard.filter(({ event }) => isTraced(event));
    if (traced.length > MOST_CALLS)
      censor.leftOut.add(`Only the first ${MOST_CALLS} of ${traced.length} calls were kept.`);
    const kept = traced.slice(0, MOST_CALLS);
    kept.forEach(({ event }, call) =>
      event.callers.forEach((caller) => this.byTrail.set(trails.ofCaller(caller), call)),
    );
    for (const [sharer, first] of sharers) {
      const call = this.byTrail.get(first);
      if (call !== undefined) this.byTrail.set(sharer, call);
    }
    const own = kept.map((call) => this.addCall(call));
    kept.forEach(({ event }, call) => this.addJoined(event, call, own[call]!));
    for (const [sharer] of sharers) {
      const call = this.calls[this.byTrail.get(sharer) ?? -1];
      if (call) call.sharedWith = (call.sharedWith ?? 0) + 1;
    }
  }

  /** Follows the slots that were read, such as aliases, as far as the calls. `trails` has those on the way. */
  sourcesOf(...starts: Trail[]): { wires: number[]; calls: number[]; trails: Trail[] } {
    const reached = new Set(starts);
    const calls = new Set<number>();
    for (const trail of reached) {
      for (const read of trail.reads) {
        if (reached.size + calls.size >= starts.length + MOST_TRAILS_FOLLOWED) {
          this.censor.leftOut.add(
            `Of a value that read many calls, only the first ${MOST_TRAILS_FOLLOWED} are listed.`,
          );
          break;
        }
        const call = this.byTrail.get(read);
        if (call === undefined) reached.add(read);
        else calls.add(call);
      }
    }
    const trails = [...reached];
    const wires = new Set(trails.flatMap(({ terms }) => [...terms].flatMap((term) => this.wiring.wireOf(term) ?? [])));
    return { wires: [...wires], calls: [...calls], trails };
  }

  /** Adds the call with the requests that it really sent, and gives the secrets to hide in it. */
  private addCall({ event, input }: HeardCall): Secrets {
    const { censor } = this;
    const { call, tool, ending, exchanges, startedAt } = event;
    const target = exchanges.length === 0 ? tool.bridge?.requestOf?.(event.input) : undefined;
    const secrets = censor.forUrls((target ? [target] : exchanges).map(({ url }) => url));
    const callers = event.callers.map((caller) => this.trails.ofCaller(caller));
    const { wires, calls: needs } = this.sourcesOf(...callers);
    const firstAsked = callers.reduce((first, { askedAt = first }) => Math.min(first, askedAt), startedAt);
    const record: CallRecord = {
      tool: call.name,
      fn: call.tool.name,
      path: whereOf(event).path,
      askedAt: this.timeOf(tool.bridge?.batch ? firstAsked : startedAt),
      startedAt: this.timeOf(startedAt),
      endedAt: this.timeOf(ending ? startedAt + event.durationMs : performance.now()),
      input: censor.value(tool.bridge?.withoutCredentials?.(input) ?? input, secrets),
      requests: [],
      // The bridges come first, and their wires say more about this call than those of its tool block.
      wires: wires.sort((a, b) => a - b),
      needs,
    };
    if (tool.bridge?.batch) record.batchSize = callers.length;
    if (!ending) record.isUnfinished = true;
    else if ("thrown" in ending) record.error = censor.sentence(errorOf(ending.thrown, event));
    else if (exchanges.length === 0) record.output = censor.value(ending.output, secrets);
    const position = this.calls.push(record) - 1;
    for (const exchange of exchanges) {
      if (exchange.timing) record.requests.push({ request: this.addRequest(exchange, position, secrets) });
    }
    return secrets;
  }

  /** Adds what the call got without sending: the reply to another call's request, or else one from the cache. */
  private addJoined({ exchanges, startedAt }: CallEvent, call: number, secrets: Secrets): void {
    const { requests } = this.calls[call]!;
    for (const exchange of exchanges) {
      if (exchange.timing) continue;
      const position = this.byAnswer.get(answerOf(exchange));
      const request = this.requests[position ?? -1];
      // The cache lets a call wait for an equal request that is on its way.
      const wasOnItsWay = request?.timing !== undefined && request.timing.endedAt >= this.timeOf(startedAt);
      const joined = exchange.joined ?? (wasOnItsWay ? "shared" : undefined);
      if (!request || !joined) {
        requests.push({ request: this.addRequest(exchange, call, secrets), joined });
        continue;
      }
      requests.push({ request: position!, joined });
      const count = joined === "batch" ? "batchedWith" : "sharedWith";
      request[count] = (request[count] ?? 0) + 1;
    }
  }

  private addRequest(exchange: Exchange, call: number, secrets: Secrets): number {
    const { censor } = this;
    const { method, body, reply, timing } = exchange;
    const request = {
      method,
      url: censor.url(exchange.url, secrets),
      headers: censor.requestHeaders(exchange, secrets),
      body: body === undefined ? undefined : censor.body(body, secrets),
    };
    if (timing || !this.byAnswer.has(answerOf(exchange))) this.byAnswer.set(answerOf(exchange), this.requests.length);
    this.requests.push({
      call,
      ...request,
      curl: curlOf(request),
      reply: reply && {
        status: reply.status,
        body: censor.body(reply.text, secrets),
        headers: censor.replyHeaders(reply.headers, secrets),
      },
      timing: timing && {
        queuedAt: this.timeOf(timing.queuedAt),
        sentAt: this.timeOf(timing.sentAt),
        endedAt: this.timeOf(timing.endedAt),
        retry: timing.retry,
      },
    });
    return this.requests.length - 1;
  }

  private timeOf(time: number): number {
    return Math.round((time - this.origin) * 100) / 100;
  }
}

function answerOf({ method, url, reply, replyIdentity }: Exchange): object | string {
  return replyIdentity ?? reply ?? `${method} ${url}`;
}

function errorOf(thrown: unknown, event: CallEvent): string {
  return reportOf(Failure.of(thrown).ofCall(event, true), event).err;
}
