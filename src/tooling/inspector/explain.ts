/** Says where a field of a record's result came from, or why it is null. */
import type { ErrorRecord, FieldRecord, RecordedJson, OperationRecord, RecordedPath } from "./record.js";

export interface FieldExplanation {
  summary: string;
  /** The words of the failure, and what to try. */
  details: string[];
  isFailure: boolean;
  /** Whose wires and calls to show: the field's own, those of the data that holds it, or those of a failure inside it. */
  source: FieldRecord | undefined;
}

export const keyOf = (path: RecordedPath): string => path.join(".");

export class Explainer {
  private readonly fields: Map<string, FieldRecord>;

  constructor(private readonly record: OperationRecord) {
    this.fields = new Map(record.fields.map((field) => [keyOf(field.path), field]));
  }

  explain(path: RecordedPath): FieldExplanation {
    const own = this.fields.get(keyOf(path));
    const isNull = this.valueAt(path) === null;
    const errors = isNull
      ? this.record.errors.filter((error) => path.every((key, at) => error.path?.[at] === key))
      : [];
    if (errors.length > 0) return this.explainErrors(path, errors);

    const source = this.sourceOf(path);
    const details = own ? [...(own.caught === undefined ? [] : [own.caught]), ...(own.hints ?? [])] : [];
    const summary = own ? this.summaryOfOwn(own, isNull) : this.summaryOfInner(source, isNull);
    return { summary, details, isFailure: false, source };
  }

  valueAt(path: RecordedPath): RecordedJson | undefined {
    return path.reduce(
      (value, key) => (value as Record<string, RecordedJson> | null | undefined)?.[key],
      this.record.data,
    );
  }

  private explainErrors(path: RecordedPath, errors: ErrorRecord[]): FieldExplanation {
    // An executor gives up an object at the error that nulls it, so that one comes last.
    const error = errors.find((candidate) => candidate.path?.length === path.length) ?? errors.at(-1)!;
    const place = error.path ?? [];
    const failure = this.fields.get(keyOf(place))?.failure;
    const details = failure
      ? [`${failure.code}: ${failure.message}`, ...(failure.hint === undefined ? [] : [failure.hint])]
      : [error.message];
    const cause = failure ? "its wire failed" : "the server reported an error for it";
    const summary =
      place.length === path.length
        ? `It is null because ${cause}.`
        : `It is null because ${keyOf(place)} may not be null, and ${cause}.`;
    return { summary, details, isFailure: true, source: this.sourceOf(place) };
  }

  private summaryOfOwn({ gave, wires, calls, caught }: FieldRecord, isNull: boolean): string {
    const hasFailed = caught !== undefined || calls.some((call) => this.record.calls[call]?.error !== undefined);
    if (!isNull)
      return hasFailed
        ? "Something failed, and its wire stood in for that."
        : wires.length > 0
          ? `It came from the ${wires.length > 1 ? "wires" : "wire"} below.`
          : "Its fields have their own wires.";
    if (gave === "value") return "Its wiring gave a value, but a resolver or a guard made it null.";
    if (wires.length === 0) return "It is null because no wire writes it.";
    if (hasFailed) return "It is null because something failed, and its wire absorbed the failure.";
    if (gave === "null") return "It is null because its wire gave null.";
    if (gave === "nothing") return "It is null because its wire found no such key in the data.";
    return "It is null because its wiring left it out: the data has no such key, or the wire was skipped.";
  }

  private summaryOfInner(source: FieldRecord | undefined, isNull: boolean): string {
    if (!source) return "No wire was seen for it: a resolver answers it, or the record is incomplete.";
    const holder = keyOf(source.path);
    return isNull
      ? `It has no wire of its own. It is null or missing in the data of ${holder}.`
      : `It has no wire of its own. It is part of the data of ${holder}.`;
  }

  private sourceOf(path: RecordedPath): FieldRecord | undefined {
    for (let length = path.length; length > 0; length--) {
      const field = this.fields.get(keyOf(path.slice(0, length)));
      if (field) return field;
    }
    return undefined;
  }
}
