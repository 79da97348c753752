import type { ComponentChildren, VNode } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import { Explainer, keyOf } from "../explain.js";
import type { OperationRecord } from "../record.js";
import { CallDetails, FieldDetails, Overview, type Selection } from "./details.js";
import { counted, milliseconds } from "./format.js";
import { Result } from "./result.js";
import { Legend, Waterfall } from "./waterfall.js";
import { Wiring } from "./wiring.js";

/** All the views of one record. It fills its parent, needs `inspector.css`, and fetches nothing. */
export function OperationView({ record }: { record: OperationRecord }): VNode {
  const [chosen, setChosen] = useState<{ record: OperationRecord; selection: Selection }>();
  const selection = chosen?.record === record ? chosen.selection : undefined;
  const select = (next: Selection): void => setChosen({ record, selection: next });
  const details = useRef<HTMLDivElement>(null);
  // A button in the panel goes away with what it described, and the keyboard would lose its place.
  const follow = (next: Selection): void => {
    select(next);
    details.current?.focus();
    details.current?.scrollTo(0, 0);
  };

  const explainer = useMemo(() => new Explainer(record), [record]);
  const explanation = selection?.path && explainer.explain(selection.path);
  const call = record.calls[selection?.call ?? -1];
  const title = selection?.path ? `Field ${keyOf(selection.path)}` : call ? `Call ${call.tool}` : "Operation";
  const back = selection && <button onClick={() => follow(undefined)}>Show the query</button>;

  return (
    <div class="operation" onKeyDown={(event) => event.key === "Escape" && select(undefined)}>
      <Summary record={record} />
      <div class="column">
        <Panel name="calls" title="Calls" aside={record.calls.length > 0 && <Legend />}>
          <Waterfall
            record={record}
            selected={selection?.call ?? -1}
            related={explanation?.source?.calls ?? call?.needs ?? []}
            onSelect={(position) => select({ call: position })}
          />
        </Panel>
        <Panel name="wires" title="Wiring" aside={<span class="faint">What did not run is dimmed</span>}>
          <Wiring record={record} related={explanation?.source?.wires ?? call?.wires ?? []} />
        </Panel>
      </div>
      <div class="column">
        <Panel name="result" title="Result" aside={<span class="faint">Choose a field to see its origin</span>}>
          <Result record={record} selected={selection?.path} onSelect={(path) => select({ path })} />
        </Panel>
        <Panel name="details" title={title} label="Details" aside={back}>
          <div ref={details} class="scroll padded" tabIndex={0} role="group" aria-label={title}>
            {explanation && <FieldDetails record={record} explanation={explanation} onSelect={follow} />}
            {call && <CallDetails record={record} call={call} onSelect={follow} />}
            {!selection && <Overview record={record} onSelect={follow} />}
          </div>
        </Panel>
      </div>
    </div>
  );
}

function Summary({ record }: { record: OperationRecord }): VNode {
  const { kind, name, durationMs, calls, requests, errors } = record;
  const sent = requests.filter(({ timing }) => timing).length;
  return (
    <div class="summary">
      <h2>
        <span class="faint">{kind}</span> {name}
      </h2>
      <span class="faint">
        {[milliseconds(durationMs), counted(calls.length, "call"), `${counted(sent, "request")} sent`].join(" · ")}
      </span>
      {errors.length > 0 && <span class="badge bad">{counted(errors.length, "error")}</span>}
    </div>
  );
}

interface PanelProps {
  name: string;
  title: string;
  label?: string;
  aside?: ComponentChildren;
  children: ComponentChildren;
}

function Panel({ name, title, label = title, aside, children }: PanelProps): VNode {
  return (
    <section class={`panel ${name}`} aria-label={label}>
      <header>
        <h2>{title}</h2>
        {aside}
      </header>
      {children}
    </section>
  );
}
