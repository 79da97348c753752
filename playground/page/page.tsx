/** The page's entry point. */
import { render, type VNode } from "preact";
import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import { counted } from "../../src/tooling/inspector/views/format.js";
import { OperationView } from "../../src/tooling/inspector/views/operation.js";
import { EditorPanels } from "./panels.js";
import { Workbench, type Example, type State } from "./workbench.js";

/** What `examples.js` gives, which the build puts here. */
declare const EXAMPLES: Example[];

const MOST_UNMATCHED_NAMED = 3;
const bench = new Workbench(EXAMPLES);

function Page(): VNode {
  const [state, setState] = useState(bench.state);
  useLayoutEffect(() => {
    bench.onChange = setState;
    void bench.openLink();
  }, []);
  return (
    <>
      <Toolbar {...state} />
      <div role="alert">{state.linkTrouble !== undefined && <p class="note bad">{state.linkTrouble}</p>}</div>
      <main>
        <EditorPanels editors={bench.editors} problems={state.problems} />
        <Run {...state} />
      </main>
    </>
  );
}

function Toolbar({ example, isRunning, isEditedSinceRun, isLinkCopied }: State): VNode {
  const sources = [...new Set(EXAMPLES.map(({ source }) => source))];
  const choose = (title: string): void => void bench.openExample(EXAMPLES.find((each) => each.title === title)!);
  return (
    <header class="toolbar">
      <h1>
        bridgewire <span class="faint">playground</span>
      </h1>
      <select aria-label="Example" value={example?.title ?? ""} onChange={(event) => choose(event.currentTarget.value)}>
        <option value="" disabled>
          Open an example…
        </option>
        {sources.map((source) => (
          <optgroup key={source} label={source}>
            {EXAMPLES.filter((each) => each.source === source).map(({ title }) => (
              <option key={title} value={title}>
                {title}
              </option>
            ))}
          </optgroup>
        ))}
      </select>
      <button class="primary" aria-keyshortcuts="Control+Enter Meta+Enter" onClick={runAndShow}>
        Run <kbd aria-hidden="true">{navigator.userAgent.includes("Mac") ? "⌘" : "Ctrl"}+Enter</kbd>
      </button>
      <button aria-disabled={!isRunning} onClick={() => bench.stop()}>
        Stop
      </button>
      <button onClick={() => void bench.copyLink()}>Copy link</button>
      <p role="status" class="faint">
        {isRunning
          ? "Running…"
          : isLinkCopied
            ? "The link is copied."
            : isEditedSinceRun && "Edited since the last run"}
      </p>
      <p class="faint promise">It runs in this page, and calls only its mocks.</p>
    </header>
  );
}

/** In a narrow window the run is below the editors, where the button would seem to do nothing. */
function runAndShow(): void {
  void bench.run();
  document.querySelector(".run")?.scrollIntoView({ block: "nearest" });
}

function Run({ outcome, failure, isRunning }: State): VNode {
  // The same node is not rendered again, so that typing stays quick beside a large record.
  const view = useMemo(
    () => outcome && <OperationView key={outcome.record.startedAt} record={outcome.record} />,
    [outcome],
  );
  return (
    <section class="run" aria-label="Run" aria-busy={isRunning}>
      <div role="alert">
        {failure !== undefined && (
          <p class="note bad">
            <b>The run has no result.</b> {failure}
          </p>
        )}
        {outcome && outcome.unmatched.length > 0 && <Unmatched requests={outcome.unmatched} />}
      </div>
      <div class="record">
        {view ?? <p class="empty">{isRunning ? "Running…" : "Run the query to see its calls and its result."}</p>}
      </div>
    </section>
  );
}

function Unmatched({ requests }: { requests: string[] }): VNode {
  const others = requests.length - MOST_UNMATCHED_NAMED;
  return (
    <p class="note">
      No mock answers <code>{requests.slice(0, MOST_UNMATCHED_NAMED).join(", ")}</code>
      {others > 0 && ` and ${counted(others, "other request")}`}, so {requests.length > 1 ? "they" : "it"} got a 404.
      Add a route under Mocks.
    </p>
  );
}

addEventListener("hashchange", () => void bench.openLink());
addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  void bench.run();
});
render(<Page />, document.body);
