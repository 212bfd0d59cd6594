// Two markers, each in a tab, work through random histories of regrades, stops, reloads and undos.
// The page's logic is the real one. tests/standalone/coursework/test_marking_histories.py does as
// much for the server.
import assert from "node:assert/strict";
import fc from "fast-check";
import { test } from "vitest";
import type { Edit } from "./edits";
import { markOf, NOTHING_GIVEN, same } from "./given";
import type { Student } from "./people";
import { student } from "./testing/examples";
import { CLASH, FakeServer } from "./testing/fake-server";
import { settled } from "./testing/fake-tab";
import { Intentions, Marker, workOf } from "./testing/marker";

const HISTORIES = 2000;
const IDS = ["ann", "bob", "cat"];

class World {
  readonly server = new FakeServer();
  readonly intentions = new Intentions(this.server);
  readonly markers = [0, 1].map(() => new Marker(this.server, this.intentions));
  private students = IDS.map((id) => student(id));
  private readonly withdrawn = new Set<string>();
  private readonly deleted = new Set<string>();

  /** A photo leaves the old mark, unconfirmed. Other words leave no mark. */
  handIn(id: string, isPhoto: boolean) {
    const why = { automatic: null, stamp: `v${this.server.people.version}` };
    const given = isPhoto ? this.server.given(`${id}/why`) : NOTHING_GIVEN;
    this.server.entries[`${id}/why`] = { given, stale: !same(given, NOTHING_GIVEN) };
    this.regrade((each) =>
      each.id === id ? { ...each, questions: { ...each.questions, why } } : each,
    );
  }

  /** Each hands in again under the next one's id. */
  passOnIds() {
    this.regrade((each, index) => ({ ...each, label: this.students.at(index - 1)?.label ?? "" }));
  }

  withdrawOrRestore(id: string) {
    if (!this.withdrawn.delete(id)) this.withdrawn.add(id);
    this.regrade((each) => each);
  }

  release() {
    this.server.isHolding = false;
    for (const request of this.server.held.splice(0)) request();
  }

  async settle() {
    await settled();
    for (const marker of this.markers) marker.readNotices();
    for (const { edit, before, after } of this.server.taken.values()) {
      const isMeant = this.intentions.confirmed.has(workOf(edit));
      assert(isMeant || after.stale || !before.stale, `Nobody confirmed ${workOf(edit)}.`);
    }
    for (const { id, deleted } of this.server.remarks) {
      if (!deleted || this.deleted.has(id)) continue;
      this.deleted.add(id);
      const isAllowed = !this.server.answersWith(id).length || this.intentions.undoneAnyway.has(id);
      assert(isAllowed, "Undo took a remark from an answer without asking.");
    }
  }

  /** The server comes back, and each marker finishes what they began. */
  async recover() {
    this.server.condition = "up";
    this.withdrawn.clear();
    this.regrade((each) => each);
    this.release();
    await this.settle();
    for (const marker of this.markers) {
      await marker.tab.refresh();
      marker.finish();
      await this.settle();
      marker.step(0);
      await this.settle();
    }
  }

  private regrade(change: (each: Student, index: number) => Student) {
    this.students = this.students.map(change);
    this.server.regrade(this.students.filter(({ id }) => !this.withdrawn.has(id)));
  }
}

type Event = (world: World, marker: Marker, id: string) => unknown;

const EVENTS = {
  word: (_, marker) => marker.typeWord(),
  mark: (_, marker) => marker.beginMark(),
  sameMark(world, marker) {
    marker.beginMark();
    for (const other of world.markers.filter((each) => each !== marker)) other.beginMark(marker);
    for (const each of world.markers) each.finish();
  },
  remark: (_, marker) => marker.beginRemark(),
  letter: (_, marker) => marker.pressLetter(),
  slip: (_, marker) => marker.slip(),
  enter: (_, marker) => marker.finish(),
  down: (_, marker) => marker.step(1),
  up: (_, marker) => marker.step(-1),
  undo: (_, marker) => marker.undo(),
  insist: (_, marker) => marker.decide(true),
  drop: (_, marker) => marker.decide(false),
  pause: (_, { tab }) => tab.clock.advance(1000),
  poll: (_, { tab }) => tab.refresh(),
  reload: (_, marker) => marker.reload(),
  rewrite: (world, _, id) => world.handIn(id, false),
  photo: (world, _, id) => world.handIn(id, true),
  photoSeen(world, { tab }, id) {
    world.handIn(id, true);
    return tab.refresh();
  },
  newIds: (world) => world.passOnIds(),
  withdraw: (world, _, id) => world.withdrawOrRestore(id),
  kill: ({ server }) => (server.condition = "down"),
  loseReplies: ({ server }) => (server.condition = "losing replies"),
  stall: ({ server }) => (server.isHolding = true),
  answerOne: ({ server }) => server.held.shift()?.(),
  restart(world) {
    world.server.condition = "up";
    world.release();
  },
} satisfies Record<string, Event>;

type Name = keyof typeof EVENTS;
const COMMON: Name[] = ["word", "mark", "enter", "pause", "poll", "insist", "undo", "restart"];
const events = fc.tuple(
  fc.constantFrom(...(Object.keys(EVENTS) as Name[]), ...COMMON),
  fc.constantFrom(0, 1),
  fc.constantFrom("ann", ...IDS),
);

function checkSaves({ server, intentions }: World) {
  const arrived = new Set(
    intentions.wordsIn([null, server.remarks.map(({ words }) => words).join(" "), []]),
  );
  for (const { edit, before, after } of server.taken.values()) {
    const work = workOf(edit);
    for (const word of intentions.wordsIn(after.given)) {
      arrived.add(word);
      if (edit.isUndo || intentions.wordsIn(before.given).includes(word)) continue;
      assert(intentions.typedFor.get(word)?.includes(work), `${word} was not meant for ${work}.`);
    }
  }
  for (const word of intentions.typedFor.keys()) {
    assert(arrived.has(word) || intentions.accountedFor.has(word), `${word} was lost unsaid.`);
  }
}

/** An undo may take a mark away only if every edit that gave it has been undone. */
function checkSharedMarks({ server }: World) {
  const standing = new Map<string, Edit>();
  for (const { edit, before, after } of server.taken.values()) {
    for (const id of edit.takesBack ?? []) standing.delete(id);
    const mark = markOf(before.given);
    for (const other of mark === markOf(after.given) ? [] : standing.values()) {
      if (workOf(other) !== workOf(edit) || markOf(other.new) !== mark) continue;
      assert(!edit.isUndo, `One tab's undo took ${mark} from both.`);
      standing.delete(other.id);
    }
    const givesMark = markOf(edit.new) !== null && markOf(edit.new) !== markOf(edit.old);
    if (givesMark && !edit.takesBack) standing.set(edit.id, edit);
  }
}

/** With no other tab at work, a clash can only follow from another refusal of the same answer. */
function checkClashes({ shown }: Marker) {
  const refusals = [...shown.values()];
  for (const clash of refusals.filter(({ why }) => why === CLASH)) {
    const hasCause = refusals.some((each) => each.why !== CLASH && workOf(each) === workOf(clash));
    assert(hasCause, `A false clash at ${workOf(clash)}.`);
  }
}

/** Undoing every step, with the server down, must leave only what a marker is told is left. */
async function checkUndo(world: World) {
  const { server, markers, intentions } = world;
  // Where both tabs wrote, one's Undo may rightly bring back what the other has already undone.
  const isShared = (answer: string) =>
    markers.every(({ controller }) =>
      controller.queue.steps.some((step) => "student" in step && workOf(step).startsWith(answer)),
    );
  const answers = Object.keys(server.entries).filter((answer) => !isShared(answer));
  for (const marker of markers) {
    server.condition = "down";
    await marker.tab.refresh();
    for (let steps = 0; marker.undo(); steps++) assert(steps < 200, "Undo does nothing.");
    server.condition = "up";
    await marker.tab.refresh();
    await world.settle();
  }
  const told = markers.flatMap(({ shown }) => [...shown.values()]);
  for (const answer of answers) {
    if (told.some((edit) => edit.isUndo && workOf(edit).startsWith(answer))) continue;
    assert.deepEqual(intentions.wordsIn(server.given(answer)), [], `${answer} was not undone.`);
  }
}

async function play(history: [Name, number, string][], isAlone: boolean) {
  const world = new World();
  for (const { tab } of world.markers) await tab.refresh();
  for (const [name, tab, id] of history) {
    if (isAlone && name === "sameMark") continue;
    const event: Event = EVENTS[name];
    await event(world, world.markers[isAlone ? 0 : tab] as Marker, id);
    await world.settle();
  }
  await world.recover();
  checkSaves(world);
  checkSharedMarks(world);
  if (isAlone) world.markers.forEach(checkClashes);
  await checkUndo(world);
}

test("every mark and word reaches the answer that it was typed for, or the marker is told", async () => {
  const history = fc.array(events, { maxLength: 30, size: "max" });
  await fc.assert(fc.asyncProperty(history, fc.boolean(), play), { seed: 1, numRuns: HISTORIES });
}, 120_000);
