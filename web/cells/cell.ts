// One block of code that a reader can run: a cell, an exercise, a test, or a cell of their own.
// It joins its parts: the code (code-box.ts), the output and its sliders (output-area.ts), the
// requests to Python (runner.ts), and the rules for verdicts (verdicts.ts) and staleness (freshness.ts).
import { HistoryPanel } from "../history/panel";
import type { CellCode, Listener } from "../python/messages";
import { dataOf, element, find, required } from "../shared/dom";
import type { Draft } from "../store/draft";
import { randomId, type Item, type Verdict } from "../store/items";
import { sayIfRefused } from "../store/warning";
import { assignment, draftOf, savingReport, type Block, type Neighbours } from "./block";
import { connectButtons, labelUndo, type Buttons } from "./buttons";
import { CodeBox } from "./code-box";
import { fingerprint, provenanceOfBuild, staleness, type Provenance } from "./freshness";
import { OutputArea } from "./output-area";
import { Runner } from "./runner";
import { idAsCode } from "./student-id";
import {
  judgementOf,
  outcomeAfter,
  outcomeAtStart,
  storedVerdict,
  VERDICT_WORDS,
} from "./verdicts";

export class Cell implements Block {
  readonly id: string;
  /** In an assignment: "id", "given", "answer" or "test". */
  readonly role: string | undefined;
  readonly draft: Draft;
  /** Null while a stored verdict stands in the output's place. */
  provenance: Provenance | null = null;
  private readonly code: CodeBox;
  private readonly output: OutputArea;
  private readonly runner: Runner;
  private readonly buttons: Buttons<"code">;
  private readonly history: HistoryPanel;
  private readonly status: HTMLElement;
  /** It stays the same when this cell runs for one below, so that both show the same draws. */
  private seed = randomId();
  private hasShownDraws = false;
  private readonly staleNotice = element("p", { className: "run-outdated", hidden: true });

  constructor(
    readonly element: HTMLElement,
    private readonly neighbours: Neighbours,
  ) {
    this.id = dataOf(element, "id");
    this.role = element.dataset.role;
    this.code = new CodeBox(element);
    this.draft = draftOf(element, this.code.original);
    this.status = find(element, ".run-status");
    this.output = new OutputArea(find(element, "output"), () => this.runner.followSliders());
    this.output.element.before(this.staleNotice);
    this.runner = new Runner({
      id: this.id,
      output: this.output,
      status: this.status,
      codeOfOutput: () => this.provenance?.cells ?? [],
      onFinish: () => neighbours.markStale(),
      onBusy: (isBusy) => this.showBusy(isBusy),
    });
    this.buttons = connectButtons<"code">(element, {
      run: () => this.run(),
      check: () => this.run(element.dataset.check),
      stop: () => this.halt(),
      reset: () => this.reset(),
      undo: () => this.undo(),
      history: () => this.history.openOrClose(),
      add: () => neighbours.addBelow(this),
      delete: () => neighbours.remove(this),
    });
    const toggle = required(this.buttons.history, "a button History");
    this.history = new HistoryPanel(toggle, () => neighbours.historyAt(this));
  }

  get text(): string {
    return this.code.text;
  }

  get source(): string {
    return this.role === "id" ? idAsCode(this.text) : this.text;
  }

  private get verdict(): Verdict | undefined {
    return this.element.dataset.verdict as Verdict | undefined;
  }

  private set verdict(verdict: Verdict | undefined) {
    if (verdict) this.element.dataset.verdict = verdict;
    else delete this.element.dataset.verdict;
  }

  start(): void {
    if (this.role !== "given" && this.role !== "test")
      this.code.allowEditing({
        label: this.element.dataset.label ?? "Python code",
        onChange: () => this.saveEdit(),
        onRun: () => this.run(),
      });
    this.element.addEventListener("focusout", () => this.draft.pause());
    this.buttons.run?.setAttribute("title", "Shift+Enter");
    this.showBusy(false);
    this.showBuilt();
    this.follow();
  }

  describe(): CellCode {
    const within = this.element.closest("details.solution")?.id ?? "";
    let kind = dataOf(this.element, "runnable") as CellCode["kind"];
    // In an assignment every cell is handed in, and so counts as it will in the grader.
    if (assignment) kind = "cell";
    else if (within && kind === "cell") kind = "solution";
    const { id, source, seed } = this;
    return { id, kind, source, original: this.draft.original, within, seed };
  }

  follow(news?: string): void {
    this.draft.follow();
    const { item, text, original, isOwn } = this.draft;
    const hasChanged = text !== this.text;
    if (hasChanged) {
      this.code.text = text;
      if (text === original) this.showBuilt();
      else if (isOwn) this.say("");
      else if (item?.original === original) this.say("Your edit.");
      else this.say("Your edit. The book's code has changed since; Reset shows it.");
    }
    const isNewVerdict = item?.verdict !== this.verdict || (hasChanged && item?.verdict);
    if (isNewVerdict && !this.runner.isBusy) this.showStoredVerdict(item);
    if (hasChanged && news) this.say(news);
    this.showHistory();
  }

  /** `cells` is the code from the top of the page down to this cell. */
  markStale(cells: CellCode[]): void {
    const words = staleness({
      cells,
      provenance: this.provenance,
      hasOutput: !this.output.isEmpty,
      judged: this.verdict ? this.draft.item : null,
      canCheck: Boolean(this.buttons.check),
    });
    this.element.toggleAttribute("data-stale", Boolean(words));
    this.staleNotice.hidden = !words;
    this.staleNotice.textContent = words;
  }

  halt(): void {
    this.runner.halt();
  }

  private saveEdit(): void {
    const isKept = this.draft.save({ text: this.text });
    this.verdict = undefined;
    if (this.draft.item?.verdict && !this.runner.isBusy) this.showStoredVerdict(this.draft.item);
    if (!this.runner.isBusy) this.say(savingReport(isKept));
    this.showHistory();
    this.neighbours.noteChange();
  }

  private reset(): void {
    if (sayIfRefused(this.draft.reset())) this.showReplacement();
  }

  private undo(): void {
    const { erased } = this.draft;
    if (erased && sayIfRefused(this.draft.restore(erased))) this.showReplacement();
    // Undo may have gone from under the focus.
    if (this.buttons.undo?.hidden) this.buttons.run?.focus();
  }

  private showReplacement(): void {
    this.verdict = undefined;
    this.showBuilt();
    this.follow();
    this.neighbours.noteChange();
  }

  private showHistory(): void {
    labelUndo(this.buttons.undo, this.draft);
    this.history.update();
  }

  /** `check` is the code that judges an exercise's answer. */
  private run(check = ""): void {
    if (this.runner.isBusy) return;
    const { text, output } = this;
    const isTest = this.role === "test";
    const isJudged = isTest || Boolean(check);
    // The first Run shows what the cells below have already been given.
    if (this.hasShownDraws) this.seed = randomId();
    this.hasShownDraws = true;
    this.draft.pause();
    const cells = this.neighbours.codeDownTo(this);
    const sliders = output.sliderPositions;
    const isRepeat =
      this.provenance?.ran && fingerprint(this.provenance.cells) === fingerprint(cells);
    const earlierOutput = output.element.textContent;
    const provenance: Provenance = { cells, ran: true };
    let outcome = outcomeAtStart(isTest);

    this.provenance = provenance;
    if (isJudged) this.verdict = undefined;
    output.clear();
    if (this.role !== "id" && this.neighbours.lacksStudentId())
      output.add("note", "You have not typed your id yet, so this is not your own model.");
    this.neighbours.markStale();

    const hear: Listener = (kind, content) => {
      outcome = outcomeAfter(outcome, kind, content);
      const { uses, borrows, draws } = outcome.basis;
      Object.assign(provenance, { uses, borrows, draws });
      output.add(kind, content);
      if (kind === "error") this.code.openEditor(); // for its line numbers
    };
    this.runner.ask({ run: { cells, check, sliders } }, hear, () => {
      if (isTest && outcome.verdict === "right" && !outcome.isStopped)
        hear("feedback", "Passed. The grader will add hidden tests.");
      const judgement = judgementOf(outcome, cells);
      if (judgement) this.draft.judge(text, judgement);
      if (isJudged) this.verdict = this.draft.item?.verdict;
      else this.say(this.verdict ? VERDICT_WORDS[this.verdict] : "");

      // The same code has given another result, as it does if it reads the clock.
      const isComparable = isRepeat && !isJudged && !outcome.isStopped && !sliders.length;
      if (isComparable && output.element.textContent !== earlierOutput)
        this.neighbours.supersede(this);
      if (output.isEmpty) this.status.textContent ||= "Done, with nothing to show.";
    });
  }

  private showBuilt(): void {
    this.halt();
    this.output.showBuilt();
    this.provenance = provenanceOfBuild(this.neighbours.codeDownTo(this));
    this.say("");
  }

  private showStoredVerdict(item: Item | null): void {
    this.verdict = storedVerdict(item, this.draft.original);
    if (!this.verdict) return;
    this.output.clear();
    this.provenance = null;
    if (item?.feedback) this.output.add("feedback", String(item.feedback));
    if (this.role !== "test") this.say(VERDICT_WORDS[this.verdict]);
  }

  private showBusy(isBusy: boolean): void {
    const { stop, run } = this.buttons;
    this.element.ariaBusy = String(isBusy);
    if (!isBusy && document.activeElement === stop) run?.focus();
    for (const button of Object.values(this.buttons)) button.disabled = button === stop && !isBusy;
  }

  private say(words: string): void {
    this.status.textContent = words;
  }
}
