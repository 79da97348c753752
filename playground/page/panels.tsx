/** The editors under their tabs, and the list of their problems. */
import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { counted } from "../../src/tooling/inspector/views/format.js";
import { TITLES, type Problem, type TextName } from "../texts.js";
import type { Editors } from "./editors.js";

const GROUPS: TextName[][] = [
  ["wiring", "schema", "mocks"],
  ["query", "variables", "context"],
];
const MOST_LISTED = 100;

export function EditorPanels({ editors, problems }: { editors: Editors; problems: Problem[] | undefined }): VNode {
  const [shown, setShown] = useState<TextName[]>(["wiring", "query"]);
  const [visit, setVisit] = useState<{ problem: Problem }>();
  const show = (name: TextName): void =>
    setShown(GROUPS.map((names, at) => (names.includes(name) ? name : shown[at]!)));
  // An editor can take the focus only once its tab is shown.
  useLayoutEffect(() => visit && editors.goTo(visit.problem), [visit]);

  return (
    <div class="editors">
      {GROUPS.map((names, at) => (
        <div key={at} class={`panel edits-${names[0]!}`}>
          <Tabs names={names} shown={shown[at]!} problems={problems ?? []} onShow={show} />
          {names.map((name) => (
            <Editor key={name} name={name} dom={editors.views[name].dom} isShown={name === shown[at]} />
          ))}
        </div>
      ))}
      <section class="panel problems" aria-label="Problems">
        <p role="status" class="faint">
          {!problems ? "Checking…" : problems.length === 0 ? "No problems" : counted(problems.length, "problem")}
        </p>
        <ul>
          {problems?.slice(0, MOST_LISTED).map((problem, at) => (
            <li key={at}>
              <button onClick={() => (show(problem.text), setVisit({ problem }))}>
                <b class={`is-${problem.severity}`}>{problem.severity}</b>{" "}
                <span class="faint">{`${TITLES[problem.text]}, line ${editors.lineOf(problem)}:`}</span>{" "}
                {problem.message}
              </button>
            </li>
          ))}
        </ul>
      </section>
    </div>
  );
}

interface TabsProps {
  names: TextName[];
  shown: TextName;
  problems: Problem[];
  onShow: (name: TextName) => void;
}

function Tabs({ names, shown, problems, onShow }: TabsProps): VNode {
  const onKeyDown = (event: KeyboardEvent): void => {
    const at = names.indexOf(shown);
    const target = { ArrowLeft: at - 1, ArrowRight: (at + 1) % names.length, Home: 0, End: -1 }[event.key];
    if (target === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    onShow(names.at(target)!);
    document.getElementById(`tab-${names.at(target)!}`)?.focus();
  };
  return (
    <div class="tabs" role="tablist" aria-label={names.map((name) => TITLES[name]).join(", ")} onKeyDown={onKeyDown}>
      {names.map((name) => {
        const own = problems.filter(({ text }) => text === name);
        const hasError = own.some(({ severity }) => severity === "error");
        return (
          <button
            key={name}
            id={`tab-${name}`}
            role="tab"
            aria-selected={name === shown}
            aria-controls={`editor-${name}`}
            tabIndex={name === shown ? 0 : -1}
            onClick={() => onShow(name)}
          >
            {TITLES[name]} {own.length > 0 && <span class={hasError ? "badge bad" : "badge"}>{own.length}</span>}
          </button>
        );
      })}
    </div>
  );
}

function Editor({ name, dom, isShown }: { name: TextName; dom: HTMLElement; isShown: boolean }): VNode {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => holder.current?.append(dom), [dom]);
  return (
    <div class="editor" id={`editor-${name}`} role="tabpanel" aria-labelledby={`tab-${name}`} hidden={!isShown}>
      <div ref={holder} />
      {name === "mocks" && (
        <p class="faint">
          The first route that fits answers. A reply has any of <code>status</code>, <code>delay</code>,{" "}
          <code>headers</code> and <code>body</code>, and a list of replies is given in turn. <code>{"{id}"}</code> fits
          any part of a path.
        </p>
      )}
    </div>
  );
}
