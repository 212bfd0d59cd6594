// Goes through the class. A move is made at once, so each key reaches the answer that is shown.
import { Boxes, type Clock, type MarkBox, type TextBox } from "./boxes";
import type { RefusedEdit } from "./edits";
import { mineOver } from "./given";
import { answerAt, type Place, type Work } from "./people";
import * as places from "./places";
import { Queue, type QueueEffects } from "./queue";
import { type Fetch, Server } from "./server";

const SHORTEST_LOOK = 800; // milliseconds between two Enters, if the second is to confirm a mark

export interface Screen {
  markBox: MarkBox;
  commentBox: TextBox;
  /** The end of the page's address, by which a reload comes back to the same answer. */
  hash: string;
  showTitle(assignment: string): void;
  /** Shows this in place of an answer. */
  showMessage(text: string): void;
  /** Shows the answer that is open, and all that goes with it. */
  draw(): void;
  /** Puts the focus on the count of what is left, where a digit does nothing. */
  focusProgress(): void;
}

/** All that the page's logic needs of a browser. */
export interface Effects extends Pick<QueueEffects, "storage" | "reportError"> {
  token: string;
  fetch: Fetch;
  clock: Clock;
  screen: Screen;
}

export class Controller {
  readonly server: Server;
  readonly queue: Queue;
  /** Tells that the work on the screen was changed by a new grading. */
  note = "";

  private readonly screen: Screen;
  private readonly clock: Clock;
  private openBoxes: Boxes | undefined;
  private fetched: { path: string; work: Work } | undefined;
  /** Whether the answer waited for a mark when it was opened. */
  private wasWaiting = false;
  private lastEnter = 0;

  constructor({ token, fetch, storage, reportError, clock, screen }: Effects) {
    this.screen = screen;
    this.clock = clock;
    this.server = new Server(fetch, token);
    const onChange = () => this.update();
    this.queue = new Queue({
      server: this.server,
      storage,
      storageKey: token,
      onChange,
      reportError,
    });
  }

  /** Until an answer is open, there are no `boxes` and no `place`. */
  get isOpen() {
    return this.openBoxes !== undefined;
  }

  get boxes(): Boxes {
    if (!this.openBoxes) throw new Error("No answer is open yet.");
    return this.openBoxes;
  }

  get place() {
    return this.boxes.place;
  }

  get marks() {
    return this.queue.marks;
  }

  /** The work of the student who is shown, once it has come. */
  get work() {
    return this.fetched?.path === this.place.student.work ? this.fetched.work : undefined;
  }

  get hasUnsaved() {
    return this.openBoxes?.isTyped || !this.queue.isAllSaved;
  }

  /** Follows another tab, a spreadsheet, wrmc grade, and a server that starts again. */
  async refresh() {
    await this.queue.refresh();
    if (this.isOpen) await this.fetchWork();
  }

  /** Stays where it is if the mark in the box cannot be saved. */
  go(place: Place, { focus = true } = {}) {
    const isSaved = this.boxes.save();
    if (isSaved) this.open(place);
    if (focus || !isSaved) this.boxes.focus();
  }

  goTo(name: places.PlaceName) {
    const place = places.findPlace(this.marks.people, name);
    if (place) this.go(place);
  }

  goToUnmarked() {
    const next = places.nextToMark(this.marks, this.place);
    if (next) this.go(next);
  }

  step(by: number) {
    this.go(places.neighbour(this.marks.people, this.place, by) ?? this.place);
  }

  saveAndGoOn() {
    // Nobody can confirm a mark for work that they have not seen, as by a double Enter.
    const { stale } = this.marks.entry(this.place);
    const isSeen = this.work !== undefined && this.clock.now() - this.lastEnter > SHORTEST_LOOK;
    this.lastEnter = this.clock.now();
    if (stale && !isSeen && !this.boxes.isTyped) return;
    if (!this.boxes.save({ confirms: stale })) return;
    const next = places.placeAfterEnter(this.marks, this.place, this.wasWaiting);
    // With nowhere to go, a stray digit must not replace the last mark.
    if (next) this.go(next);
    else this.screen.focusProgress();
  }

  undo() {
    if (this.boxes.isMarkTyped) this.boxes.dropMark();
    else if (this.boxes.save()) void this.queue.undo((edit) => this.goTo(edit));
  }

  saveMine(edit: RefusedEdit) {
    const place = places.findPlace(this.marks.people, edit);
    if (!place) return;
    const there = this.marks.given(place);
    this.queue.save(this.marks.editAt(place, there, mineOver(there, edit)));
    this.dropMine(edit);
  }

  dropMine(edit: RefusedEdit) {
    this.queue.dropRefused(edit);
    this.boxes.focus();
  }

  dismissNote() {
    this.note = "";
    this.screen.draw();
  }

  private update() {
    if (!this.queue.isLoaded || !this.marks.people.students.length) {
      this.screen.showMessage(this.queue.trouble || "There is no work to mark.");
      return;
    }
    if (this.isOpen) this.followClass();
    else this.start();
    this.screen.draw();
  }

  private start() {
    const { people } = this.marks;
    this.screen.showTitle(people.assignment);
    const { typing } = this.queue;
    const typedAt = typing && places.findPlace(people, typing);
    const canResume = typing && typedAt && answerAt(typedAt).stamp === typing.stamp;
    if (!canResume) this.queue.setTypingAside();
    const inAddress = places.findPlace(people, places.fromHash(this.screen.hash));
    this.open(typedAt ?? inAddress ?? places.firstPlace(this.marks));
    if (canResume) this.boxes.resume(typing);
    this.boxes.focus();
  }

  /** After wrmc grade has run, the same answer may have other work behind it, or be gone. */
  private followClass() {
    const { people } = this.marks;
    const before = this.place;
    const isSameClass = people.students.includes(before.student);
    const now = isSameClass ? before : places.findPlace(people, places.nameOf(before));
    if (now && answerAt(now).stamp === answerAt(before).stamp) {
      this.boxes.follow(now);
      return;
    }
    const { label } = before.student;
    this.note = `The work of ${label} has just ${now ? "changed" : "been withdrawn"}.`;
    this.queue.setTypingAside();
    this.open(now ?? places.firstPlace(this.marks));
    // The next digit was meant for the work that has gone.
    if (this.screen.markBox.hasFocus()) this.screen.focusProgress();
  }

  private open(place: Place) {
    const { markBox, commentBox } = this.screen;
    const effects = { markBox, commentBox, clock: this.clock, onChange: () => this.update() };
    this.wasWaiting = this.marks.waits(place);
    this.screen.hash = places.toHash(place);
    this.openBoxes ??= new Boxes(this.queue, effects, place);
    this.openBoxes.open(place);
    void this.fetchWork();
    this.screen.draw();
  }

  private async fetchWork() {
    if (this.work) return;
    const path = this.place.student.work;
    // If it fails, the server has stopped or the class has changed, and `refresh` will say so.
    const work = await this.server.work(path).catch(() => undefined);
    if (!work || path !== this.place.student.work) return;
    this.fetched = { path, work };
    this.screen.draw();
  }
}
