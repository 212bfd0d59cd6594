// Sends the marker's changes, one exchange at a time, and keeps them until the server has them.
import { type Edit, newId, type RefusedEdit, type Typing, withRefusal } from "./edits";
import { type Kept, keptText, parseKept } from "./kept";
import { Marks } from "./marks";
import { findPlace } from "./places";
import { asChange, type Remark, type RemarkChange, type RemarkDraft } from "./remarks";
import { messageOf, Refusal, type Server, type State } from "./server";
import {
  aimedAt,
  isRemarkStep,
  type RefusedRemarkUndo,
  type RemarkStep,
  reversed,
  type Step,
  stepsAfter,
} from "./undo";

export interface QueueEffects {
  server: Server;
  storage: Pick<Storage, "getItem" | "setItem">;
  storageKey: string;
  /** Is called after each exchange, whether or not it went well, and when the class changes. */
  onChange(): void;
  /** Is given what `onChange` or the storage throws then, which must not stop the queue. */
  reportError(error: unknown): void;
}

export class Queue implements Kept {
  /** What the server has yet to take, oldest first. */
  readonly outbox: Step[];
  /** The edits that need the marker's decision. */
  refused: RefusedEdit[];
  refusedUndos: RefusedRemarkUndo[];
  /** What the server has taken. */
  steps: readonly Step[];
  typing: Typing | undefined;
  draft: RemarkDraft | undefined;
  /** Why the server cannot be used just now. */
  trouble = "";
  /** What was last saved or undone. */
  report = "";

  private readonly server: Server;
  private latest: Marks | undefined;
  private lastTurn = Promise.resolve();

  constructor(private readonly effects: QueueEffects) {
    const kept = parseKept(effects.storage.getItem(effects.storageKey));
    this.server = effects.server;
    this.outbox = kept.outbox;
    this.refused = kept.refused;
    this.refusedUndos = kept.refusedUndos;
    this.steps = kept.steps;
    this.typing = kept.typing;
    this.draft = kept.draft;
  }

  get isLoaded() {
    return this.latest !== undefined;
  }

  get marks(): Marks {
    if (!this.latest) throw new Error("The marks have not come yet.");
    return this.latest;
  }

  get isAllSaved() {
    return !this.outbox.length && !this.refused.length && !this.refusedUndos.length;
  }

  /** What Undo would take back, whether or not the server has it yet. */
  get lastStep() {
    return this.outbox.reduce(stepsAfter, this.steps).at(-1);
  }

  save(step: Step) {
    this.outbox.push(step);
    this.keep();
    void this.quietlyInTurn(async () => {});
  }

  /** Sends what waits, and fetches what has changed elsewhere. */
  refresh() {
    return this.quietlyInTurn(async () => this.take(await this.server.state()));
  }

  dismissNote(note: string) {
    return this.quietlyInTurn(async () => this.take(await this.server.dismissNotes([note])));
  }

  /** Unlike an edit, a remark is not kept for later: if it cannot be saved, this fails. */
  saveRemark(old: Remark | null, change: RemarkChange, count: number) {
    return this.inTurn(async () => {
      const reply = await this.server.saveRemark(old, change, count);
      await this.take(reply);
      const remark = reply.remarks.find(({ id }) => id === reply.saved);
      if (!remark) throw new Error("The server did not send the remark back.");
      const before = old ?? { ...remark, deleted: true };
      const step = { id: newId(), remark, old: before, count: remark.deleted ? 0 : count };
      this.steps = stepsAfter(this.steps, step);
      this.report = `Remark ${remark.deleted ? "deleted" : "saved"}.`;
      return remark;
    });
  }

  /** Gives what it has queued. It waits for no server, and so cannot land amid later typing. */
  undo() {
    const { lastStep } = this;
    const undoing = lastStep && reversed(lastStep);
    if (undoing) this.save(undoing);
    return undoing;
  }

  keepTyping(typing: Typing | undefined) {
    this.typing = typing;
    this.keep();
  }

  keepDraft(draft: RemarkDraft | undefined) {
    this.draft = draft;
    this.keep();
  }

  /** Leaves it to the marker what becomes of an edit. */
  setAside(edit: RefusedEdit) {
    this.report = "";
    this.refused = withRefusal(this.refused, edit);
    this.keep();
  }

  dropRefused({ id }: Step) {
    this.refused = this.refused.filter((each) => each.id !== id);
    this.refusedUndos = this.refusedUndos.filter((each) => each.id !== id);
    this.keepAndTell();
  }

  /** One exchange at a time, after the outbox, so that no reply overtakes a later edit. */
  private inTurn<Result>(exchange: () => Promise<Result>): Promise<Result> {
    const done = this.lastTurn.then(async () => {
      while (this.outbox[0]) await this.sendFirst(this.outbox[0]);
      return exchange();
    });
    this.lastTurn = done
      .then(
        () => {
          this.trouble = "";
        },
        (error: unknown) => {
          this.trouble = error instanceof Refusal ? "" : messageOf(error);
        },
      )
      .then(() => this.keepAndTell())
      .catch((error: unknown) => this.effects.reportError(error));
    return done;
  }

  /** For an exchange whose failure needs no more than `trouble`. */
  private quietlyInTurn(exchange: () => Promise<void>): Promise<void> {
    return this.inTurn(exchange).catch(() => {});
  }

  /** It stays first in the outbox until the server has taken it or refused it. */
  private async sendFirst(step: Step) {
    try {
      const done = await (isRemarkStep(step) ? this.undoRemark(step) : this.sendEdit(step));
      this.steps = stepsAfter(this.steps, done);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      await this.take(await this.server.state());
      this.refuse(step, error.message);
    }
    this.outbox.shift();
    this.keep();
  }

  private async sendEdit(edit: Edit) {
    const reply = await this.server.saveEdit(edit);
    await this.take(reply);
    for (const [index, waiting] of this.outbox.entries()) {
      this.outbox[index] = aimedAt(reply.saved.old, edit, waiting);
    }
    // Letters that turn out to begin a word are taken back, which the marker need not be told.
    const takesBackLetters = edit.takesBack && !edit.isUndo;
    // "Saved" beside "Not saved", for one student, would leave the marker in doubt.
    const isInDoubt = this.refused.some(({ student }) => student === edit.student);
    const { label } = findPlace(this.marks.people, edit)?.student ?? edit;
    const report = `${edit.isUndo ? "Undone" : "Saved"} for ${label}.`;
    this.report = takesBackLetters || isInDoubt ? "" : report;
    return { ...edit, ...reply.saved };
  }

  private async undoRemark(step: RemarkStep) {
    const { remark, old, count } = step;
    await this.take(await this.server.saveRemark(remark, asChange(old), count));
    this.report = `Undone: the remark is ${old.deleted ? "gone" : "as before"}.`;
    return step;
  }

  private refuse(step: Step, why: string) {
    this.report = "";
    if (step.takesBack) this.steps = stepsAfter(this.steps, step);
    if (isRemarkStep(step)) {
      this.refusedUndos.push({ ...step, why });
      return;
    }
    // What was never saved, and has been undone meanwhile, needs no decision and no undoing.
    const undoing = this.outbox.findIndex(
      ({ takesBack }) => takesBack?.length === 1 && takesBack[0] === step.id,
    );
    const isUndo = step.isUndo ?? step.takesBack !== undefined;
    if (undoing < 0) this.refused = withRefusal(this.refused, { ...step, isUndo, why });
    else this.outbox.splice(undoing, 1);
  }

  /** The class stays the very same object until wrmc grade changes it. */
  private async take(state: State) {
    const known = this.latest?.people;
    const people = known?.version === state.version ? known : await this.server.people();
    this.latest = new Marks(people, state, this.outbox);
    if (!known || known === people) return;
    // No key may find a class here that is not yet on the screen.
    try {
      this.effects.onChange();
    } catch (error) {
      this.effects.reportError(error);
    }
  }

  private keep() {
    this.effects.storage.setItem(this.effects.storageKey, keptText(this));
  }

  private keepAndTell() {
    this.keep();
    this.effects.onChange();
  }
}
