import type { GraphQLResolveInfo } from "graphql";
import type { InputGenerator } from "../../engines/closures/closures.js";
import { notesOf, type RequestNotes } from "../operation/notes.js";
import type { Receiver } from "./direct.js";

/** Whoever asks for one field: a host's executor, by way of the resolver, or ours. */
export interface Asker extends Pick<GraphQLResolveInfo, "operation" | "path" | "returnType"> {
  readonly notes: RequestNotes;
  readonly context: unknown;
  /** Our executor makes it when it is first read. */
  readonly info: GraphQLResolveInfo;
  /** Present if the asker is our executor, and the field's type is an object or a list of them. */
  readonly receiver: Receiver | undefined;
  /** Present if the asker may generate code. */
  readonly inputGenerator?: InputGenerator;
  /** What to return in place of a value that is not ready. One of the next two is then called. */
  later(): unknown;
  resolve(value: unknown): void;
  reject(thrown: unknown): void;
}

export class HostAsker implements Asker {
  readonly receiver = undefined;
  resolve!: (value: unknown) => void;
  reject!: (thrown: unknown) => void;

  constructor(
    readonly context: unknown,
    readonly info: GraphQLResolveInfo,
  ) {}

  get operation(): Asker["operation"] {
    return this.info.operation;
  }

  get path(): Asker["path"] {
    return this.info.path;
  }

  get returnType(): Asker["returnType"] {
    return this.info.returnType;
  }

  get notes(): RequestNotes {
    return notesOf(this.info);
  }

  later(): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
  }
}
