import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { BlockRecord, OperationRecord, WireState } from "../record.js";
import { classes } from "./format.js";

type Line = BlockRecord["lines"][number];

const MEANINGS: Record<WireState, string | undefined> = {
  ran: undefined,
  skipped: "Did not run",
  caught: "Failed, but that did not reach the result",
  failed: "Failed",
};

/** The blocks that ran. `related` are the wires of the selected field or call, of which the first is scrolled to. */
export function Wiring({ record, related }: { record: OperationRecord; related: readonly number[] }): VNode {
  const box = useRef<HTMLDivElement>(null);
  const target = related[0] ?? record.wires.findIndex(({ state }) => state === "failed");
  useLayoutEffect(() => {
    const [element, line] = [box.current, box.current?.querySelector<HTMLElement>(".target-line")];
    if (!element || !line) return;
    const top = line.offsetTop - element.scrollTop;
    if (top < 40 || top > element.clientHeight - 40) element.scrollTop = line.offsetTop - element.clientHeight / 2;
  }, [record, target]);

  if (record.wiring.length === 0) return <p class="empty">No wiring was seen to run.</p>;
  const classOf = (line: Line, block: number): string => {
    const starts = (wire: number): boolean =>
      record.wires[wire]?.block === block && record.wires[wire].startLine === line.number;
    const isRelated = line.pieces.some(({ wire }) => wire !== undefined && related.includes(wire));
    return classes(isRelated && "related", starts(target) && "target-line");
  };
  return (
    <div ref={box} class="scroll wiring" tabIndex={0} role="group" aria-label="The wiring's text">
      {record.wiring.map(({ name, file, lines }, block) => (
        <div key={block} class="block">
          <h3>
            {name} <span class="faint">{file}</span>
          </h3>
          <div class="code">
            {lines.map((line) => (
              <CodeLine key={line.number} record={record} line={line} extra={classOf(line, block)} />
            ))}
          </div>
        </div>
      ))}
    </div>
  );
}

const MOST_LINES_QUOTED = 4;

/** The first lines of each of some wires. */
export function WireQuotes({ record, wires }: { record: OperationRecord; wires: readonly number[] }): VNode {
  const lines = new Set(
    wires.flatMap((wire) => {
      const { block, startLine, endLine } = record.wires[wire]!;
      const last = endLine - startLine < MOST_LINES_QUOTED ? endLine : startLine;
      return record.wiring[block]!.lines.filter(({ number }) => number >= startLine && number <= last);
    }),
  );
  return (
    <div class="quotes">
      <div class="code">
        {[...lines].map((line, position) => (
          <CodeLine key={position} record={record} line={line} />
        ))}
      </div>
    </div>
  );
}

function CodeLine({ record, line, extra }: { record: OperationRecord; line: Line; extra?: string }): VNode {
  const hasFailed = line.pieces.some(({ wire }) => {
    const { state, startLine } = record.wires[wire ?? -1] ?? {};
    return state === "failed" && startLine === line.number;
  });
  return (
    <div class={classes("line", hasFailed && "has-failed", extra)}>
      <span class="number">
        {hasFailed && (
          <span role="img" aria-label="Failed">
            {"✕ "}
          </span>
        )}
        {line.number}
      </span>
      {line.pieces.map(({ text, state }, position) => (
        <span key={position} class={state} title={state && MEANINGS[state]}>
          {text}
        </span>
      ))}
    </div>
  );
}
