/** Records one operation into the history, however its result arrives. */
import { getOperationAST, Kind, type DocumentNode } from "graphql";
import { isRecord } from "../../../support/keys.js";
import type { GraphQLRequest } from "../recorder/query.js";
import { Recorder, type GraphQLResult } from "../recorder/recorder.js";
import { emptyRecord, type History } from "./history.js";

/** A part of a result that `@defer` or `@stream` sends later. It has a `path`, or the `id` of one that was announced. */
interface Increment extends GraphQLResult {
  items?: unknown[];
  path?: readonly (string | number)[];
  id?: string;
  subPath?: readonly (string | number)[];
}

export interface Payload extends GraphQLResult {
  incremental?: readonly Increment[];
  pending?: readonly Increment[];
  completed?: readonly Increment[];
}

export class Recording {
  private readonly recorder: Recorder;
  private data: unknown = undefined;
  private errors: NonNullable<GraphQLResult["errors"]> = [];
  private readonly announced = new Map<string | undefined, Increment["path"]>();
  private isEnded = false;

  constructor(
    private readonly history: History,
    context: object,
    private readonly request: GraphQLRequest,
    isEvent = false,
  ) {
    this.recorder = new Recorder(context, isEvent);
  }

  /** For a result that comes in parts. They are copied, since the host has yet to send them. */
  add({ data, errors = [], incremental = [], pending = [], completed = [] }: Payload): void {
    if (data !== undefined) this.data = merged(undefined, data);
    for (const { id, path } of pending) this.announced.set(id, path);
    this.errors = [...this.errors, ...errors, ...[...incremental, ...completed].flatMap((part) => part.errors ?? [])];
    for (const { id, path = this.announced.get(id) ?? [], subPath = [], data: fields, items } of incremental) {
      // The path of streamed items ends with the position of the first, unless it was announced.
      const steps = items && typeof path.at(-1) === "number" && id === undefined ? path.slice(0, -1) : path;
      const target = [...steps, ...subPath].reduce((value, key): unknown => Reflect.get(Object(value), key), this.data);
      if (Array.isArray(target)) for (const item of items ?? []) target.push(merged(undefined, item));
      else if (isRecord(target) && fields) merged(target, fields);
    }
  }

  /** Without a `result`, the parts so far are the result. */
  end(result: GraphQLResult = { data: this.data, errors: this.errors }): void {
    if (this.isEnded) return;
    this.isEnded = true;
    try {
      this.history.add(this.recorder.finish(this.request, result));
    } catch {
      // The operation must still be answered. The error is not shown, since it may quote a credential.
      const head = { kind: "query" as const, name: "(not recorded)", startedAt: Date.now(), durationMs: 0 };
      this.history.add(emptyRecord(head, "The operation's data could not be searched for credentials."));
    }
  }

  discard(): void {
    this.isEnded = true;
    this.recorder.stop();
  }
}

/** GraphiQL asks for the schema every few seconds, which would push all else out of the history. */
export function isIntrospection(document: DocumentNode, operationName: string | null | undefined): boolean {
  const selections = getOperationAST(document, operationName)?.selectionSet.selections;
  return selections?.every((node) => node.kind === Kind.FIELD && /^__(?:schema|type)$/.test(node.name.value)) ?? false;
}

/** Copies `source` into `target`, which is an earlier copy or `undefined`. */
function merged(target: unknown, source: unknown): unknown {
  if (Array.isArray(source))
    return source.map((item, at) => merged(Array.isArray(target) ? target[at] : undefined, item));
  if (!isRecord(source) || "toJSON" in source) return source;
  const object = (isRecord(target) ? target : Object.create(null)) as Record<string, unknown>;
  for (const [key, member] of Object.entries(source)) object[key] = merged(object[key], member);
  return object;
}
