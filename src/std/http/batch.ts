/** `http.batch`: GETs of one tick that differ only in one field go as one request. */
import { detailsOf } from "../../runtime/calls/call-details.js";
import { entryOf } from "../../support/collections.js";
import { didYouMean } from "../../support/did-you-mean.js";
import { afterMicrotasks } from "../../support/promises.js";
import { refuse } from "./errors.js";
import type { CallContext } from "./transport/lifetime.js";
import { bodyOf, failureOf, resultOf, type Reply } from "./reply/reply.js";
import { exchangeOf, headOf } from "./request/request.js";
import { fieldOf, memberOf, type BatchSettings, type Call } from "./settings.js";
import { textOf } from "./request/values.js";

const MAX_SIZE = 100;

/** One request of a batch. */
interface BatchMember {
  values: string[];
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

  constructor(private readonly send: (call: Call, context: CallContext) => Promise<Reply>) {}

  async join(call: Call, settings: BatchSettings, context: CallContext): Promise<unknown> {
    const { param, many, maxSize } = settings;
    const wired = fieldOf(call, param);
    if (wired == null) {
      checkWired(call, param);
      return many ? [] : null;
    }
    const value = textOf(wired, param) ?? refuse(`the batched field "${param}" must be a scalar`);

    const batch = this.batchFor(withParam(call, param, undefined), context);
    batch.callers++;
    let isSender = false;
    const part = entryOf(batch.parts, value, () => {
      if (!batch.newest || batch.newest.values.length >= (maxSize ?? MAX_SIZE)) {
        isSender = true;
        const values: string[] = [];
        batch.newest = { values, reply: batch.closed.then(() => this.send(withParam(call, param, values), context)) };
      }
      batch.newest.values.push(value);
      return batch.newest;
    });

    const reply = await part.reply;
    const { onExchange } = detailsOf(context);
    if (onExchange && !isSender) {
      onExchange({ ...exchangeOf(headOf(withParam(call, param, part.values)), reply), isCached: true });
    }
    return resultOf(reply, call.http, () => {
      const rows = (part.rows ??= rowsByKey(reply, settings)).get(value) ?? [];
      return many ? [...rows] : (rows[0] ?? null);
    });
  }

  private batchFor(rest: Call, context: CallContext): Batch {
    const { url, headers } = headOf(rest);
    const { arrays, timeoutMs, retries, batch: settings } = rest.http;
    const key = JSON.stringify([url, Object.entries(headers).sort(), rest.cache, arrays, timeoutMs, retries, settings]);
    const batches = entryOf(this.open, detailsOf(context).owner, () => new Map<string, Batch>());
    const batch: Batch = entryOf(batches, key, () => ({
      callers: 0,
      parts: new Map(),
      closed: new Promise<void>((close) => {
        afterMicrotasks(
          () => batches.get(key)?.callers ?? 0,
          () => {
            batches.delete(key);
            close();
          },
        );
      }),
    }));
    return batch;
  }
}

/** A wire that finds nothing still leaves its key. With no key, `param` is misspelt, and every caller would get null. */
function checkWired({ fields, http }: Call, param: string): void {
  const names = Object.keys({ ...fields, ...http.query });
  if (names.includes(param)) return;
  refuse(`"http.batch.param" is "${param}", but the call has no such field. ${didYouMean(param, names)}`.trimEnd());
}

function withParam(call: Call, param: string, values: string[] | undefined): Call {
  const query = call.http.query && { ...call.http.query, [param]: undefined };
  return { ...call, fields: { ...call.fields, [param]: values }, http: { ...call.http, query } };
}

function rowsByKey(reply: Reply, settings: BatchSettings): Map<string, unknown[]> {
  const body = bodyOf(reply);
  const list = body === null ? [] : valueAt(body, settings.rows ?? "");
  if (list !== null && !Array.isArray(list)) {
    const place = settings.rows ? `at "${settings.rows}"` : 'at its root; "http.batch.rows" says where to look';
    throw failureOf(reply, `The upstream's reply has no list ${place}`, body);
  }
  const rows = new Map<string, unknown[]>();
  for (const row of list ?? []) {
    const key = textOf(valueAt(row, settings.key), settings.key);
    if (key !== undefined) entryOf(rows, key, () => []).push(row);
  }
  return rows;
}

function valueAt(root: unknown, path: string): unknown {
  return path === "" ? root : path.split(".").reduce(memberOf, root);
}
