/** The panel that describes what is selected: the operation, one of its fields, or one of its calls. */
import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { keyOf, type FieldExplanation } from "../explain.js";
import type { BodyRecord, CallRecord, RecordedJson, OperationRecord, RecordedPath, RequestRecord } from "../record.js";
import { classes, counted, indented, milliseconds } from "./format.js";
import { CallLabel, SHORTEST_QUEUE_MS } from "./waterfall.js";
import { WireQuotes } from "./wiring.js";

const MOST_ERRORS_LISTED = 50;

export type Selection = { call: number; path?: undefined } | { path: RecordedPath; call?: undefined } | undefined;

interface Shown {
  record: OperationRecord;
  onSelect: (selection: Selection) => void;
}

export function Overview({ record, onSelect }: Shown): VNode {
  const { errors, query, variables } = record;
  return (
    <>
      {record.leftOut.map((note) => (
        <p key={note} class="note">
          {note}
        </p>
      ))}
      {errors.length > 0 && (
        <Part title={counted(errors.length, "error")}>
          {errors.slice(0, MOST_ERRORS_LISTED).map(({ path, message }, position) =>
            path ? (
              <button key={position} class="link" onClick={() => onSelect({ path })}>
                <b class="bad">{keyOf(path)}</b> {message}
              </button>
            ) : (
              <p key={position} class="note bad">
                {message}
              </p>
            ),
          )}
        </Part>
      )}
      <Part title="Query">
        <pre>{query.trim()}</pre>
      </Part>
      <JsonPart title="Variables" value={variables} />
    </>
  );
}

export function FieldDetails({ explanation, ...shown }: Shown & { explanation: FieldExplanation }): VNode {
  const { summary, details, isFailure, source } = explanation;
  return (
    <>
      <div class={classes("note", isFailure && "bad")}>
        <b>{summary}</b>
        {details.map((detail, position) => (
          <p key={position}>{detail}</p>
        ))}
      </div>
      <Wires title="Wires" record={shown.record} wires={source?.wires ?? []} />
      <Calls title="Calls" calls={source?.calls ?? []} {...shown} />
    </>
  );
}

export function CallDetails({ call, ...shown }: Shown & { call: CallRecord }): VNode {
  const { record } = shown;
  const waited = call.startedAt - call.askedAt;
  const facts = [
    call.fn,
    call.path && `for ${keyOf(call.path)}`,
    `from ${milliseconds(call.askedAt)} to ${milliseconds(call.endedAt)}`,
    waited >= SHORTEST_QUEUE_MS && `${milliseconds(waited)} in a queue`,
    call.isUnfinished && "not ended when the operation did",
  ];
  return (
    <>
      <p class="faint">{facts.filter(Boolean).join(" · ")}</p>
      {call.error !== undefined && <p class="note bad">{call.error}</p>}
      {call.requests.map(({ request, joined }, position) => (
        <Request key={position} request={record.requests[request]!} joined={joined} />
      ))}
      <JsonPart title="Output" value={call.output} />
      <JsonPart title="Input" value={call.input} />
      <Wires title="Wires to its input" record={record} wires={call.wires} />
      <Calls title="Calls that its input needed" calls={call.needs} {...shown} />
    </>
  );
}

const JOINED = { batch: "joined another call's batch", shared: "shared another call's request" };

function Request({ request, joined }: { request: RequestRecord; joined: keyof typeof JOINED | undefined }): VNode {
  const { method, url, headers, body, reply, timing, curl } = request;
  const queued = timing ? timing.sentAt - timing.queuedAt : 0;
  const facts = [
    joined && JOINED[joined],
    !timing && !joined && "from the cache",
    timing?.retry && `retry ${timing.retry}`,
    queued >= SHORTEST_QUEUE_MS && `${milliseconds(queued)} in a queue`,
    timing && milliseconds(timing.endedAt - timing.sentAt),
  ];
  return (
    <div class="request">
      <p class="address">
        <b>{method}</b> {url}
      </p>
      <p>
        <span class={classes("status", (!reply || reply.status >= 400) && "bad")}>{reply?.status ?? "no reply"}</span>{" "}
        <span class="faint">{facts.filter(Boolean).join(" · ")}</span>
      </p>
      <Headers title="Request headers" headers={headers} />
      <Body title="Request body" body={body} />
      <Headers title="Reply headers" headers={reply?.headers ?? []} />
      <Body title="Reply body" body={reply?.body} />
      <details open>
        <summary>As curl</summary>
        <CopyButton text={curl} />
        <pre class="curl">{curl}</pre>
      </details>
    </div>
  );
}

function Headers({ title, headers }: { title: string; headers: [string, string][] }): VNode | null {
  if (headers.length === 0) return null;
  return (
    <details>
      <summary>{`${title} (${headers.length})`}</summary>
      <pre>{headers.map(([name, value]) => `${name}: ${value}`).join("\n")}</pre>
    </details>
  );
}

function Body({ title, body }: { title: string; body: BodyRecord | undefined }): VNode | null {
  if (!body?.size) return null;
  const { text, size, lacks } = body;
  return (
    <details open>
      <summary>{title}</summary>
      {text !== "" && (
        <pre class="body" tabIndex={0}>
          {indented(text)}
        </pre>
      )}
      {lacks === "binary" && <p class="faint">{`${counted(size, "byte")}, which are not text.`}</p>}
      {lacks === "rest" && <p class="faint">{`The rest is left out. It has ${counted(size, "character")} in all.`}</p>}
    </details>
  );
}

function CopyButton({ text }: { text: string }): VNode {
  const [label, setLabel] = useState("Copy");
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text);
      setLabel("Copied");
    } catch {
      // A page that is served over plain HTTP from another machine has no clipboard.
      setLabel("Select the text to copy it");
    }
  };
  return (
    <button class="copy" aria-live="polite" onClick={() => void copy()} onBlur={() => setLabel("Copy")}>
      {label}
    </button>
  );
}

function Calls({ title, calls, record, onSelect }: Shown & { title: string; calls: number[] }): VNode | null {
  if (calls.length === 0) return null;
  return (
    <Part title={title}>
      {calls.map((call) => (
        <button key={call} class="link" onClick={() => onSelect({ call })}>
          <CallLabel record={record} call={record.calls[call]!} />
        </button>
      ))}
    </Part>
  );
}

function Wires({ title, record, wires }: { title: string; record: OperationRecord; wires: number[] }): VNode | null {
  if (wires.length === 0) return null;
  return (
    <Part title={title}>
      <WireQuotes record={record} wires={wires} />
    </Part>
  );
}

function JsonPart({ title, value }: { title: string; value: RecordedJson | undefined }): VNode | null {
  if (value === undefined) return null;
  return (
    <Part title={title}>
      <pre class="body" tabIndex={0}>
        {JSON.stringify(value, undefined, 2)}
      </pre>
    </Part>
  );
}

function Part({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <div class="part">
      <h3>{title}</h3>
      {children}
    </div>
  );
}
