import { LRUCache } from "lru-cache";
import type { OperationRecord, OperationSummary } from "../record.js";

/** The latest records, as the bytes that are sent. Reading one does not keep it any longer. */
export class History {
  private readonly entries: LRUCache<string, { summary: OperationSummary; json: Uint8Array<ArrayBuffer> }>;
  /** A page that stays open while the server restarts must not take a new operation for an old one. */
  private readonly prefix = Math.random().toString(36).slice(2, 8);
  private count = 0;

  constructor(
    maxOperations: number,
    private readonly maxBytes: number,
  ) {
    this.entries = new LRUCache({ max: maxOperations, maxSize: maxBytes, sizeCalculation: ({ json }) => json.length });
  }

  add(record: OperationRecord): void {
    const { kind, name, startedAt, durationMs, calls, errors } = record;
    const head = { kind, name, startedAt, durationMs };
    const summary = {
      id: `${this.prefix}-${++this.count}`,
      ...head,
      callCount: calls.length,
      errorCount: errors.length,
    };
    let json = bytesOf(record);
    if (json.length > this.maxBytes) {
      const reason = `This operation's record has ${json.length} bytes, and the history's "maxBytes" is ${this.maxBytes}.`;
      json = bytesOf(emptyRecord(head, reason));
    }
    this.entries.set(summary.id, { summary, json });
  }

  /** The newest comes first. */
  summaries(): OperationSummary[] {
    return Array.from(this.entries.values(), ({ summary }) => summary);
  }

  find(id: string): Uint8Array<ArrayBuffer> | undefined {
    return this.entries.peek(id)?.json;
  }
}

export function emptyRecord(
  head: Pick<OperationRecord, "kind" | "name" | "startedAt" | "durationMs">,
  reason: string,
): OperationRecord {
  return {
    ...head,
    query: "",
    errors: [],
    calls: [],
    requests: [],
    wiring: [],
    wires: [],
    fields: [],
    leftOut: [reason],
  };
}

function bytesOf(record: OperationRecord): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(JSON.stringify(record));
}
