/** All that the page does, apart from how it looks: it opens texts, checks them, runs them and keeps them in the link. */
import type { Outcome } from "../engine/jobs.js";
import { fragmentOf, textsOf } from "../link.js";
import { messageOf, TEXT_NAMES, type Problem, type Texts } from "../texts.js";
import { Editors } from "./editors.js";
import { Engine } from "./engine.js";

const PAUSE_MS = 250;
/** Above a call's own limit of 15 seconds, so that its timeout can be seen. */
const RUN_SECONDS = 20;
const CHECK_SECONDS = 10;

export interface Example {
  title: string;
  /** The page or the folder that it is taken from. */
  source: string;
  texts: Texts;
}

export interface State {
  /** The example in the editors, until it is edited. */
  example?: Example;
  problems?: Problem[];
  isRunning?: boolean;
  /** The last run's result, or why it has none. */
  outcome?: Outcome;
  failure?: string;
  isEditedSinceRun?: boolean;
  linkTrouble?: string;
  isLinkCopied?: boolean;
}

export class Workbench {
  state: State = {};
  onChange?: (state: State) => void;
  readonly editors: Editors = new Editors({
    onEdit: () => this.edited(),
    suggest: (offset) => this.checker.ask("complete", this.editors.texts, offset).catch(() => []),
  });

  // Each has its own worker, so that the texts are still checked during a long run.
  private readonly runner = new Engine(RUN_SECONDS);
  private readonly checker = new Engine(CHECK_SECONDS);
  /** These count up, so that an answer which comes after a later question is dropped. */
  private readonly turns = { texts: 0, run: 0, link: 0 };
  private pause?: ReturnType<typeof setTimeout>;
  /** While the address holds a link that did not open, saving must not write over it. */
  private isLinkForeign = false;

  constructor(readonly examples: readonly Example[]) {}

  /** Opens what the address holds. If that is damaged, the address and the editors both stay as they are. */
  async openLink(): Promise<void> {
    clearTimeout(this.pause);
    const turn = ++this.turns.link;
    const first = this.examples[0]!.texts;
    try {
      const texts = location.hash === "" ? first : await textsOf(location.hash);
      if (turn !== this.turns.link) return;
      this.isLinkForeign = false;
      this.open(texts);
    } catch (error) {
      if (turn !== this.turns.link) return;
      const isBlank = this.turns.texts === 0;
      if (isBlank) this.open(first);
      else void this.check();
      this.isLinkForeign = true;
      const shown = isBlank ? "The first example is shown in its place." : "Your texts are as they were.";
      this.update({ linkTrouble: `${messageOf(error)} ${shown}` });
    }
  }

  /** The example gets an entry of its own in the browser's history, so that Back returns to what was there. */
  async openExample(example: Example): Promise<void> {
    clearTimeout(this.pause);
    const isSaved = this.state.example !== undefined;
    const before = this.editors.texts;
    this.open(example.texts);
    if (!isSaved) await this.save(before);
    await this.save(example.texts, true);
  }

  async run(): Promise<void> {
    const turn = ++this.turns.run;
    this.stop();
    this.update({ isRunning: true, isEditedSinceRun: false });
    const cursor = this.editors.views.query.state.selection.main.head;
    const ending = await this.runner.ask("run", this.editors.texts, cursor).then(
      (outcome) => ({ outcome, failure: undefined }),
      (error: unknown) => ({ outcome: undefined, failure: messageOf(error) }),
    );
    if (turn === this.turns.run) this.update({ ...ending, isRunning: false });
  }

  stop(): void {
    this.runner.stop("You stopped it.");
  }

  async copyLink(): Promise<void> {
    if (!(await this.save(this.editors.texts))) return;
    try {
      await navigator.clipboard.writeText(location.href);
      this.update({ isLinkCopied: true });
    } catch {
      this.update({ linkTrouble: "The browser did not allow copying. The link is in the address bar." });
    }
  }

  private open(texts: Texts): void {
    this.turns.texts++;
    this.editors.open(texts);
    const example = this.examples.find((each) => TEXT_NAMES.every((name) => each.texts[name] === texts[name]));
    this.state = {};
    this.update({ example });
    void this.check();
    void this.run();
  }

  private edited(): void {
    this.turns.texts++;
    this.update({ example: undefined, isEditedSinceRun: true, isLinkCopied: false });
    clearTimeout(this.pause);
    this.pause = setTimeout(() => void Promise.all([this.check(), this.save(this.editors.texts)]), PAUSE_MS);
  }

  private async check(): Promise<void> {
    const turn = this.turns.texts;
    const problems = await this.checker.ask("check", this.editors.texts).catch((error: unknown): Problem[] => {
      const message = `The check did not finish. ${messageOf(error)}`;
      return [{ text: "wiring", severity: "warning", message, from: 0, to: 0 }];
    });
    if (turn !== this.turns.texts) return;
    this.editors.mark(problems);
    this.update({ problems });
  }

  /** Gives whether the address holds the texts. */
  private async save(texts: Texts, isNewEntry = false): Promise<boolean> {
    const turn = ++this.turns.link;
    try {
      const fragment = await fragmentOf(texts);
      if (turn !== this.turns.link) return false;
      history[isNewEntry || this.isLinkForeign ? "pushState" : "replaceState"](null, "", fragment);
      this.isLinkForeign = false;
      this.update({ linkTrouble: undefined });
      return true;
    } catch (error) {
      this.update({ linkTrouble: `${messageOf(error)} The address still holds the earlier ones.` });
      return false;
    }
  }

  private update(change: State): void {
    this.state = { ...this.state, ...change };
    this.onChange?.(this.state);
  }
}
