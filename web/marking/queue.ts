// Sends the marker's changes, one exchange at a time, and keeps them until the server has them.
import type { Edit, RefusedEdit, Typing } from "./edits";
import { changed, markOf } from "./given";
import { Marks } from "./marks";
import { asChange, type Remark, type RemarkChange } from "./remarks";
import { messageOf, Refusal, type Server, type State } from "./server";
import { isRemarkStep, type RemarkStep, reversed, type Step, stepsAfter } from "./undo";

const MOST_STEPS_KEPT = 200;

/** What the tab keeps, so that a reload loses nothing, even while the server is stopped. */
export interface Kept {
  outbox: Edit[];
  refused: RefusedEdit[];
  steps: readonly Step[];
  typing?: Typing;
}

export interface QueueEffects {
  server: Server;
  storage: Pick<Storage, "getItem" | "setItem">;
  storageKey: string;
  /** Is called after each exchange, whether or not it went well. */
  onChange(): void;
  /** Is given what `onChange` or the storage throws then, which must not stop the queue. */
  reportError(error: unknown): void;
}

export class Queue {
  /** The edits that the server has yet to take, oldest first. */
  readonly outbox: Edit[];
  /** The edits that need the marker's decision. */
  refused: RefusedEdit[];
  steps: readonly Step[];
  typing: Typing | undefined;
  /** Why the server cannot be used just now. */
  trouble = "";
  /** What was last saved or undone. */
  report = "";

  private readonly server: Server;
  private latest: Marks | undefined;
  private lastTurn = Promise.resolve();

  constructor(private readonly effects: QueueEffects) {
    const kept = JSON.parse(effects.storage.getItem(effects.storageKey) ?? "null") as Kept | null;
    this.server = effects.server;
    this.outbox = kept?.outbox ?? [];
    this.refused = kept?.refused ?? [];
    this.steps = kept?.steps ?? [];
    this.typing = kept?.typing;
  }

  get isLoaded() {
    return this.latest !== undefined;
  }

  get marks(): Marks {
    if (!this.latest) throw new Error("The marks have not come yet.");
    return this.latest;
  }

  get isAllSaved() {
    return !this.outbox.length && !this.refused.length;
  }

  save(edit: Edit) {
    this.outbox.push(edit);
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
      this.steps = [...this.steps, { remark, old: old ?? { ...remark, deleted: true } }];
      this.report = `Remark ${remark.deleted ? "deleted" : "saved"}.`;
      return remark;
    });
  }

  /** `show` is told of the answer whose mark is about to change. */
  undo(show: (edit: Edit) => void) {
    return this.quietlyInTurn(async () => {
      const step = this.steps.at(-1);
      if (!step) return;
      if (isRemarkStep(step)) {
        await this.undoRemark(step);
        this.steps = this.steps.slice(0, -1);
        return;
      }
      this.steps = this.steps.slice(0, -1);
      const edit = reversed(step);
      this.outbox.unshift(edit);
      show(edit);
      await this.sendFirst(edit);
    });
  }

  keepTyping(typing: Typing | undefined) {
    this.typing = typing;
    this.keep();
  }

  /** Leaves it to the marker what becomes of typing whose work has changed. */
  setTypingAside() {
    if (!this.typing) return;
    const typed = changed(this.typing.new, { mark: markOf(this.typing.new) || null });
    const why = "The work changed before this was saved.";
    this.refused.push({ ...this.typing, new: typed, why });
  }

  dropRefused(edit: RefusedEdit) {
    this.refused = this.refused.filter((each) => each !== edit);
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

  /** The edit stays first in the outbox until the server has taken it or refused it. */
  private async sendFirst(edit: Edit) {
    try {
      const reply = await this.server.saveEdit(edit);
      await this.take(reply);
      this.steps = stepsAfter(this.steps, { ...edit, ...reply.saved });
      this.report = edit.cancels ? "" : `${edit.isUndo ? "Undone" : "Saved"} for ${edit.label}.`;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      await this.take(await this.server.state());
      this.refused.push({ ...edit, why: error.message });
      this.report = "";
    }
    this.outbox.shift();
    this.keep();
  }

  private async undoRemark({ remark, old }: RemarkStep) {
    try {
      await this.take(await this.server.saveRemark(remark, asChange(old), null));
      this.report = `Undone: the remark is ${old.deleted ? "gone" : "as before"}.`;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.report = `Not undone. ${error.message}`;
    }
  }

  /** The class stays the very same object until wrmc grade changes it. */
  private async take(state: State) {
    const known = this.latest?.people;
    const people = known?.version === state.version ? known : await this.server.people();
    this.latest = new Marks(people, state, this.outbox);
  }

  private keep() {
    const { outbox, refused, steps, typing } = this;
    const kept: Kept = { outbox, refused, steps: steps.slice(-MOST_STEPS_KEPT), typing };
    this.effects.storage.setItem(this.effects.storageKey, JSON.stringify(kept));
  }

  private keepAndTell() {
    this.keep();
    this.effects.onChange();
  }
}
