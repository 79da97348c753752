/** `http.batch`: Reads of one tick that differ only in one field go as one request. */
import { detailsOf } from "../../runtime/calls/call-details.js";
import { entryOf } from "../../support/collections.js";
import { didYouMean } from "../../support/did-you-mean.js";
import { isRecord } from "../../support/keys.js";
import { afterMicrotasks } from "../../support/promises.js";
import { refuse } from "./errors.js";
import { reportingJoined } from "./exchange-log.js";
import type { CallContext } from "./transport/lifetime.js";
import { failureOf, resultOf, successBodyOf, type Reply } from "./reply/reply.js";
import { headOf } from "./request/request.js";
import { fieldOf, memberOf, valueAt, type BatchSettings, type HttpCallInput } from "./settings.js";
import { jsonOf, textOf } from "./request/values.js";

const MAX_SIZE = 100;

/** One request of a batch. */
interface BatchMember {
  values: unknown[];
  reply: Promise<Reply>;
  /** The reply's rows by their keys, made by the first caller to need them. */
  rows?: Map<string, unknown[]>;
}

interface Batch {
  /** Resolves when the tick ends. */
  closed: Promise<void>;
  callers: number;
  parts: Map<string, BatchMember>;
  newest?: BatchMember;
}

export class Batches {
  /** By owner, which is one run or one GraphQL request. Its calls have one signal, so no abort reaches a stranger. */
  private readonly open = new WeakMap<object, Map<string, Batch>>();

  constructor(private readonly send: (call: HttpCallInput, context: CallContext) => Promise<Reply>) {}

  async join(call: HttpCallInput, settings: BatchSettings, context: CallContext): Promise<unknown> {
    const { param, many, maxSize } = settings;
    const wired = fieldOf(call, param);
    if (wired == null) checkWired(call, param);
    const value = wired == null ? undefined : identityOfWired(wired, settings);
    if (value === undefined) return many ? [] : null;

    const batch = this.batchFor(withParam(call, param, undefined), context);
    batch.callers++;
    let isSender = false as boolean;
    const part = entryOf(batch.parts, value, () => {
      if (!batch.newest || batch.newest.values.length >= (maxSize ?? MAX_SIZE)) {
        isSender = true;
        const values: unknown[] = [];
        batch.newest = { values, reply: batch.closed.then(() => this.send(withParam(call, param, values), context)) };
      }
      // In a JSON body, the id 7 must stay a number.
      batch.newest.values.push(wired);
      return batch.newest;
    });

    const { onExchange } = detailsOf(context);
    const reply = await (onExchange && !isSender
      ? reportingJoined("batch", () => headOf(withParam(call, param, part.values)), part.reply, onExchange)
      : part.reply);
    return resultOf(reply, call, () => {
      const rows = (part.rows ??= rowsByKey(reply, call, settings)).get(value) ?? [];
      return many ? [...rows] : (rows[0] ?? null);
    });
  }

  private batchFor(rest: HttpCallInput, context: CallContext): Batch {
    const { url, headers } = headOf(rest);
    const { arrays, timeoutMs, retries, batch: settings, body } = rest.http;
    const ofFront = rest.front && [rest.method, jsonOf(body, "http.body"), rest.front.reply, rest.front.limit];
    const key = JSON.stringify([
      url.href,
      Object.entries(headers).sort(),
      rest.cache,
      arrays,
      timeoutMs,
      retries,
      settings,
      ofFront,
    ]);
    const batches = entryOf(this.open, detailsOf(context).owner, () => new Map<string, Batch>());
    const batch: Batch = entryOf(batches, key, () => ({
      callers: 0,
      parts: new Map(),
      closed: new Promise<void>((close) => {
        afterMicrotasks(
          () => batches.get(key)?.callers ?? 0,
          () => {
            batches.delete(key);
            rest.front?.sharedReads?.forgetInputs();
            close();
          },
        );
      }),
    }));
    return batch;
  }
}

/** A wire that finds nothing still leaves its key. With no key, `param` is misspelt, and every caller would get null. */
function checkWired({ fields, http }: HttpCallInput, param: string): void {
  const names = Object.keys({ ...fields, ...http.query, ...(isRecord(http.body) && http.body) });
  if (names.includes(param)) return;
  refuse(`"http.batch.param" is "${param}", but the call has no such field. ${didYouMean(param, names)}`.trimEnd());
}

/** The text by which a caller finds its rows, or `undefined` if a member of a compound key is null. */
function identityOfWired(wired: unknown, { param, key }: BatchSettings): string | undefined {
  const scalar = (value: unknown): string =>
    textOf(value, param) ?? refuse(`the batched field "${param}" must be a scalar`);
  if (!Array.isArray(key)) return scalar(wired);
  const members = isRecord(wired) ? Object.values(wired) : [];
  if (
    members.length !== key.length ||
    members.some((member) => member != null && textOf(member, param) === undefined)
  ) {
    refuse(
      `the batched field "${param}" must be an object of ${key.length} scalars, one for each path in "http.batch.key"`,
    );
  }
  return members.some((member) => member == null) ? undefined : JSON.stringify(members.map(scalar));
}

function identityOfRow(row: unknown, key: BatchSettings["key"]): string | undefined {
  const textAt = (path: string): string | undefined => textOf(valueAt(row, path), path);
  return Array.isArray(key) ? JSON.stringify(key.map(textAt)) : textAt(key);
}

function withParam(call: HttpCallInput, param: string, values: unknown[] | undefined): HttpCallInput {
  if (call.method !== "GET") {
    const place = memberOf(call.http.query, param) == null ? "body" : "query";
    return { ...call, http: { ...call.http, [place]: { ...(call.http[place] as object), [param]: values } } };
  }
  const query = call.http.query && { ...call.http.query, [param]: undefined };
  return { ...call, fields: { ...call.fields, [param]: values }, http: { ...call.http, query } };
}

function rowsByKey(reply: Reply, call: HttpCallInput, settings: BatchSettings): Map<string, unknown[]> {
  const body = successBodyOf(reply, call);
  const list = body === null ? [] : valueAt(body, settings.rows ?? "");
  if (list !== null && !Array.isArray(list)) {
    const place = settings.rows ? `at "${settings.rows}"` : 'at its root; "batch.rows" says where to look';
    throw failureOf(reply, `The upstream's reply has no list ${place}`, body);
  }
  const rows = new Map<string, unknown[]>();
  for (const row of list ?? []) {
    const key = identityOfRow(row, settings.key);
    if (key !== undefined) entryOf(rows, key, () => []).push(row);
  }
  return rows;
}
