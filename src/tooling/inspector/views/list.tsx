import type { ComponentChildren, VNode } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { classes } from "./format.js";

/** Rows are drawn this far beyond the visible ones, so that scrolling shows no gap. */
const SPARE_ROWS = 20;

interface ListProps {
  label: string;
  count: number;
  /** In pixels. */
  rowHeight: number;
  /** −1 for none. */
  selected: number;
  /** The row to scroll to. Default: the selected one. */
  revealed?: number;
  onSelect: (position: number) => void;
  classOf?: (position: number) => string;
  row: (position: number) => ComponentChildren;
}

/** A list box that is one stop of the Tab key, moves by the arrow keys, and draws only the rows near its window. */
export function List({
  label,
  count,
  rowHeight,
  selected,
  revealed = selected,
  onSelect,
  classOf,
  row,
}: ListProps): VNode {
  const id = useId();
  const box = useRef<HTMLDivElement>(null);
  const [scrollTop, setScrollTop] = useState(0);

  useLayoutEffect(() => {
    const element = box.current;
    if (!element || revealed < 0) return;
    const top = revealed * rowHeight;
    element.scrollTop = Math.min(top, Math.max(element.scrollTop, top + rowHeight - element.clientHeight));
    setScrollTop(element.scrollTop);
  }, [revealed, rowHeight]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const page = Math.max(Math.floor(box.current!.clientHeight / rowHeight) - 1, 1);
    const steps = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: page,
      PageUp: -page,
      Home: -count,
      End: count,
      Enter: 0,
      " ": 0,
    };
    const step = (steps as Partial<Record<string, number>>)[event.key];
    if (step === undefined || count === 0 || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    onSelect(Math.min(Math.max(selected + step, 0), count - 1));
  };

  const first = Math.max(Math.floor(scrollTop / rowHeight) - SPARE_ROWS, 0);
  const end = Math.min(Math.ceil((scrollTop + innerHeight) / rowHeight) + SPARE_ROWS, count);
  const positions = Array.from({ length: Math.max(end - first, 0) }, (_, offset) => first + offset);
  return (
    <div
      ref={box}
      class="list"
      role="listbox"
      tabIndex={0}
      aria-label={label}
      aria-activedescendant={selected >= first && selected < end ? `${id}-${selected}` : undefined}
      onKeyDown={onKeyDown}
      onScroll={(event) => setScrollTop(event.currentTarget.scrollTop)}
    >
      <div role="presentation" style={{ height: `${count * rowHeight}px`, paddingTop: `${first * rowHeight}px` }}>
        {positions.map((position) => (
          <div
            key={position}
            id={`${id}-${position}`}
            class={classes("row", classOf?.(position))}
            style={{ height: `${rowHeight}px` }}
            role="option"
            aria-selected={position === selected}
            aria-posinset={position + 1}
            aria-setsize={count}
            onClick={() => onSelect(position)}
          >
            {row(position)}
          </div>
        ))}
      </div>
    </div>
  );
}
