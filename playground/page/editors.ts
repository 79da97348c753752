/** The CodeMirror editors, one for each text. They hold the texts, and the page only places them. */
import { autocompletion, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import type { CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, indentOnInput, syntaxHighlighting } from "@codemirror/language";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { Annotation, type Extension } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder, tooltips } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import type { Suggestion } from "../engine/jobs.js";
import { TEXT_NAMES, TITLES, type Problem, type TextName, type Texts } from "../texts.js";
import { LANGUAGES } from "./languages.js";

const PLACEHOLDERS: Texts = {
  wiring: "version 1.5",
  schema: "type Query { post(id: ID!): Post }",
  mocks: "GET /posts/1: { status: 200, delay: 50, body: { title: Hello } }",
  query: "{ post(id: 1) { title } }",
  variables: "The query's variables, as a JSON object",
  context: "What the wiring reads as context, as a JSON object",
};

/** Tab is not bound, so that it always leaves the editor. Ctrl+Enter is left to the page, which runs the query. */
const KEYS = [...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...lintKeymap].filter(
  ({ key }) => key !== "Mod-Enter",
);

/** Marks a change that opens an example or a link, and so is not the user's edit. */
const opening = Annotation.define<true>();

interface Listeners {
  onEdit: () => void;
  suggest: (offset: number) => Promise<Suggestion[]>;
}

export class Editors {
  readonly views: Record<TextName, EditorView>;

  constructor(private readonly listeners: Listeners) {
    const entries = TEXT_NAMES.map((name) => [name, new EditorView({ extensions: this.extensionsOf(name) })]);
    this.views = Object.fromEntries(entries) as Record<TextName, EditorView>;
  }

  get texts(): Texts {
    return Object.fromEntries(TEXT_NAMES.map((name) => [name, this.views[name].state.doc.toString()])) as Texts;
  }

  /** The texts that were there stay in each editor's undo history. */
  open(texts: Texts): void {
    for (const name of TEXT_NAMES) {
      const view = this.views[name];
      view.dispatch({
        changes: { from: 0, to: view.state.doc.length, insert: texts[name] },
        selection: { anchor: 0 },
        annotations: [opening.of(true), isolateHistory.of("full")],
      });
      view.scrollDOM.scrollTo(0, 0);
    }
    this.mark([]);
  }

  mark(problems: readonly Problem[]): void {
    for (const name of TEXT_NAMES) {
      const view = this.views[name];
      const own = problems.filter(({ text }) => text === name);
      const diagnostics = own.map((problem) => ({ ...problem, ...this.placeOf(problem), source: problem.code }));
      view.dispatch(setDiagnostics(view.state, diagnostics));
    }
  }

  lineOf(problem: Problem): number {
    return this.views[problem.text].state.doc.lineAt(this.placeOf(problem).from).number;
  }

  goTo(problem: Problem): void {
    const view = this.views[problem.text];
    view.dispatch({ selection: { anchor: this.placeOf(problem).from }, scrollIntoView: true });
    view.focus();
  }

  /** The text may have become shorter since it was checked. */
  private placeOf({ text, from, to }: Problem): { from: number; to: number } {
    const { length } = this.views[text].state.doc;
    return { from: Math.min(from, length), to: Math.min(to, length) };
  }

  private extensionsOf(name: TextName): Extension {
    return [
      LANGUAGES[name],
      syntaxHighlighting(classHighlighter),
      [lineNumbers(), history(), indentOnInput(), bracketMatching(), closeBrackets(), EditorView.lineWrapping],
      placeholder(PLACEHOLDERS[name]),
      tooltips({ position: "fixed" }),
      keymap.of(KEYS),
      name === "wiring" ? autocompletion({ override: [(context) => this.complete(context)], icons: false }) : [],
      EditorView.contentAttributes.of({ "aria-label": TITLES[name] }),
      EditorView.updateListener.of(({ transactions }) => {
        if (transactions.some((change) => change.docChanged && !change.annotation(opening))) this.listeners.onEdit();
      }),
    ];
  }

  private async complete(context: CompletionContext): Promise<CompletionResult | null> {
    if (!context.explicit && !context.matchBefore(/[\p{L}_.]$/u)) return null;
    const suggestions = await this.listeners.suggest(context.pos);
    const [first] = suggestions;
    if (!first) return null;
    const options = suggestions.map(({ insert, from, to, ...shown }) => ({
      ...shown,
      apply: (view: EditorView) => {
        // The list stays open for a moment while more is typed, and the word to replace grows with that.
        const end = Math.max(from, to + view.state.doc.length - context.state.doc.length);
        const selection = { anchor: from + insert.length };
        view.dispatch({ changes: { from, to: end, insert }, selection, userEvent: "input.complete" });
      },
    }));
    return { from: first.from, options };
  }
}
