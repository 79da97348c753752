/** The page at `/inspect`: the list of operations, which it keeps asking the server for, beside the views of one. */
import { render, type VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { OperationRecord, OperationSummary } from "../record.js";
import { counted, milliseconds } from "./format.js";
import { List } from "./list.js";
import { OperationView } from "./operation.js";

/** A connection that stayed open would keep a server from stopping, and not every host can stream. */
const POLL_MS = 500;
const OPERATIONS = `${location.pathname.replace(/\/$/, "")}/operations`;

async function load<Data>(url: string): Promise<Data> {
  const response = await fetch(url).catch(() => Promise.reject(new Error("The server does not answer.")));
  if (!response.ok) throw new Error(await response.text());
  return (await response.json()) as Data;
}

/** The newest comes first. */
function useOperations(): { operations: OperationSummary[]; trouble?: string } {
  const [state, setState] = useState<ReturnType<typeof useOperations>>({ operations: [] });
  useEffect(() => {
    const poll = async (): Promise<void> => {
      try {
        const operations = await load<OperationSummary[]>(OPERATIONS);
        setState((old) =>
          old.trouble === undefined && old.operations[0]?.id === operations[0]?.id ? old : { operations },
        );
      } catch (error) {
        setState(({ operations }) => ({ operations, trouble: (error as Error).message }));
      }
      setTimeout(() => void poll(), POLL_MS);
    };
    void poll();
  }, []);
  return state;
}

/** The record, or why there is none. The one before stays until the next has loaded. */
function useRecord(id: string | undefined): { id: string; record: OperationRecord } | string | undefined {
  const [state, setState] = useState<ReturnType<typeof useRecord>>();
  useEffect(() => {
    let isWanted = true;
    if (id === undefined) return undefined;
    void load<OperationRecord>(`${OPERATIONS}/${id}`)
      .then((record) => ({ id, record }))
      .catch((error: unknown) => (error as Error).message)
      .then((loaded) => isWanted && setState(loaded));
    return () => (isWanted = false);
  }, [id]);
  return state;
}

function Page(): VNode {
  const { operations, trouble } = useOperations();
  // Until the user turns to one operation, the page follows the newest.
  const [heldId, hold] = useState<string>();
  const id = heldId ?? operations[0]?.id;
  const shown = useRecord(id);
  const holdShown = (): void => hold(heldId ?? (typeof shown === "object" ? shown.id : undefined));
  return (
    <>
      <nav aria-label="History">
        <header>
          <h1>
            bridgewire <span class="faint">inspector</span>
          </h1>
          <label>
            <input
              type="checkbox"
              checked={heldId === undefined}
              onChange={() => hold(heldId === undefined ? id : undefined)}
            />{" "}
            Follow the newest
          </label>
        </header>
        <div role="status">{trouble !== undefined && <p class="note bad">{trouble}</p>}</div>
        <List
          label="Operations"
          count={operations.length}
          rowHeight={48}
          selected={operations.findIndex((operation) => operation.id === id)}
          onSelect={(position) => hold(operations[position]!.id)}
          classOf={() => "entry"}
          row={(position) => <Entry operation={operations[position]!} />}
        />
      </nav>
      <main onFocusIn={holdShown}>
        {typeof shown === "object" ? (
          <OperationView key={shown.id} record={shown.record} />
        ) : (
          <p class="empty">{shown ?? "No operations yet. Send one to this server, and it shows here."}</p>
        )}
      </main>
    </>
  );
}

function Entry({ operation }: { operation: OperationSummary }): VNode {
  const { name, startedAt, durationMs, callCount, errorCount } = operation;
  const time = new Date(startedAt).toLocaleTimeString("en-GB");
  return (
    <>
      <span class="label">
        <b class="target">{name}</b>
        {errorCount > 0 && <span class="badge bad">{` ${counted(errorCount, "error")}`}</span>}
      </span>
      <span class="faint">{` ${time} · ${milliseconds(durationMs)} · ${counted(callCount, "call")}`}</span>
    </>
  );
}

render(<Page />, document.body);
