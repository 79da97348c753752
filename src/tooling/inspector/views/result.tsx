import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { keyOf } from "../explain.js";
import type { RecordedJson, OperationRecord, RecordedPath } from "../record.js";
import { counted } from "./format.js";
import { List } from "./list.js";

const LONGEST_SHOWN = 300;

interface ResultProps {
  record: OperationRecord;
  selected: RecordedPath | undefined;
  onSelect: (path: RecordedPath) => void;
}

/** The result, with a row for each field and each element. */
export function Result({ record, selected, onSelect }: ResultProps): VNode {
  const rows = useMemo(() => rowsOf(record.data, []), [record]);
  const positions = useMemo(() => new Map(rows.map(({ path }, position) => [keyOf(path), position])), [rows]);
  const errors = useMemo(() => errorsByRow(record, positions), [record, positions]);
  if (rows.length === 0) return <p class="empty">The result has no data.</p>;
  return (
    <List
      label="Result"
      count={rows.length}
      rowHeight={24}
      selected={(selected && positions.get(keyOf(selected))) ?? -1}
      onSelect={(position) => onSelect(rows[position]!.path)}
      classOf={() => "field"}
      row={(position) => {
        const { path, value } = rows[position]!;
        return (
          <>
            <span style={{ paddingLeft: `${(path.length - 1) * 16}px` }}>{path.at(-1)}</span> <Value value={value} />
            {errors.has(position) && <span class="badge bad">{` ${errors.get(position)!}`}</span>}
          </>
        );
      }}
    />
  );
}

function Value({ value }: { value: RecordedJson }): VNode | null {
  if (Array.isArray(value)) return <span class="value faint">{counted(value.length, "item")}</span>;
  if (typeof value === "object" && value !== null) return null;
  return (
    <span class={`value ${value === null ? "null" : typeof value}`}>
      {JSON.stringify(value).slice(0, LONGEST_SHOWN)}
    </span>
  );
}

function rowsOf(holder: RecordedJson | undefined, above: RecordedPath): { path: RecordedPath; value: RecordedJson }[] {
  if (typeof holder !== "object" || holder === null) return [];
  const members: [string | number, RecordedJson][] = Array.isArray(holder)
    ? [...holder.entries()]
    : Object.entries(holder);
  return members.flatMap(([key, value]) => [{ path: [...above, key], value }, ...rowsOf(value, [...above, key])]);
}

/** An error whose field is gone, since it nulled an object around it, is shown at that object. */
function errorsByRow({ errors }: OperationRecord, positions: Map<string, number>): Map<number, string> {
  const byRow = new Map<number, string>();
  for (const { path = [], code = "error" } of errors) {
    const around = path.map((_, at) => positions.get(keyOf(path.slice(0, at + 1))));
    const position = around.findLast((found) => found !== undefined);
    if (position !== undefined) byRow.set(position, code);
  }
  return byRow;
}
