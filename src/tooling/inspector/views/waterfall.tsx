import type { VNode } from "preact";
import type { CallRecord, OperationRecord, RequestRecord } from "../record.js";
import { classes, milliseconds } from "./format.js";
import { List } from "./list.js";

/** A shorter wait is only the engine's own work. */
export const SHORTEST_QUEUE_MS = 1;

interface WaterfallProps {
  record: OperationRecord;
  selected: number;
  /** The calls that the selected field or call has read. */
  related: readonly number[];
  onSelect: (call: number) => void;
}

export function Waterfall({ record, selected, related, onSelect }: WaterfallProps): VNode {
  const { calls } = record;
  if (calls.length === 0) return <p class="empty">This operation made no calls.</p>;
  return (
    <List
      label="Calls"
      count={calls.length}
      rowHeight={28}
      selected={selected}
      revealed={selected < 0 ? related[0] : selected}
      onSelect={onSelect}
      classOf={(position) => classes("call", related.includes(position) && "related")}
      row={(position) => (
        <>
          <CallLabel record={record} call={calls[position]!} />
          <Bars record={record} call={calls[position]!} />
          <span class="time">{milliseconds(calls[position]!.endedAt - calls[position]!.askedAt)}</span>
        </>
      )}
    />
  );
}

export function CallLabel({ record, call }: { record: OperationRecord; call: CallRecord }): VNode {
  const last = requestsOf(record, call).at(-1);
  const hasFailed = call.error !== undefined;
  const status = call.isUnfinished ? "…" : (last?.reply?.status ?? (hasFailed ? "fail" : "ok"));
  return (
    <span class="label">
      <span class={classes("status", hasFailed && "bad")}>{status}</span> <b>{call.tool}</b>{" "}
      <span class="target">{last && `${last.method} ${last.url.replace(/^\w+:\/\/[^/]*/, "")}`}</span>
      {badgesOf(record, call).map((badge) => (
        <span key={badge} class="badge">{` ${badge}`}</span>
      ))}
    </span>
  );
}

export function requestsOf(record: OperationRecord, call: CallRecord): RequestRecord[] {
  return call.requests.map(({ request }) => record.requests[request]!);
}

function isHttp({ requests, fn }: CallRecord): boolean {
  return requests.length > 0 || /^std\.(?:rest|httpCall)$/.test(fn);
}

function badgesOf(record: OperationRecord, call: CallRecord): string[] {
  const badges = new Set<string>();
  if (call.batchSize !== undefined) badges.add(`batch of ${call.batchSize}`);
  if (call.sharedWith) badges.add(`shared by ${call.sharedWith + 1}`);
  if (call.requests.length === 0 && isHttp(call) && !call.isUnfinished) badges.add("no request");
  let retries = 0;
  for (const { request, joined } of call.requests) {
    const { timing, batchedWith, sharedWith, reply } = record.requests[request]!;
    if (joined) {
      badges.add(joined === "batch" ? "in batch" : "shared");
      continue;
    }
    if (batchedWith) badges.add(`batch of ${batchedWith + 1}`);
    if (sharedWith) badges.add(`shared by ${sharedWith + 1}`);
    if (!timing) badges.add("cache hit");
    else if (reply?.status === 304) badges.add("revalidated");
    if (timing && timing.sentAt - timing.queuedAt >= SHORTEST_QUEUE_MS) badges.add("queued");
    retries = Math.max(retries, timing?.retry ?? 0);
  }
  return retries > 0 ? [...badges, retries === 1 ? "1 retry" : `${retries} retries`] : [...badges];
}

/** A thin line for the whole call, and on it a bar for each wait in a queue and each request. */
function Bars({ record, call }: { record: OperationRecord; call: CallRecord }): VNode {
  const percent = (ms: number): string => `${Math.min(Math.max(ms / (record.durationMs || 1), 0), 1) * 100}%`;
  const bar = (kind: string, from: number, to: number): VNode | false =>
    (kind !== "queued" || to - from >= SHORTEST_QUEUE_MS) && (
      <span class={`bar ${kind}`} style={{ left: percent(from), width: percent(to - from) }} />
    );
  const sent = call.requests.flatMap(({ request, joined }) => {
    const { timing, reply } = record.requests[request]!;
    if (!timing || joined) return [];
    const isBad =
      !reply || (reply.status >= 400 && (call.error !== undefined || request !== call.requests.at(-1)!.request));
    return [bar("queued", timing.queuedAt, timing.sentAt), bar(isBad ? "bad" : "sent", timing.sentAt, timing.endedAt)];
  });
  const kind = call.error !== undefined ? "bad" : isHttp(call) ? "unsent" : "sent";
  return (
    <span class="track" aria-hidden="true">
      {bar("queued", call.askedAt, call.startedAt)}
      {bar(sent.length > 0 ? "whole" : kind, call.startedAt, call.endedAt)}
      {sent}
    </span>
  );
}

export function Legend(): VNode {
  return (
    <span class="legend" aria-hidden="true">
      <i class="bar queued" /> queue <i class="bar sent" /> sent <i class="bar unsent" /> shared or cached{" "}
      <i class="bar bad" /> failed
    </span>
  );
}
