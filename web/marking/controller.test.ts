// The controller, the boxes and the keys together, used as a marker would.
import { beforeEach, describe, expect, test } from "vitest";
import { NOTHING_GIVEN } from "./given";
import { STOPPED } from "./server";
import { mark, student } from "./testing/examples";
import { FakeServer, REPEATED } from "./testing/fake-server";
import { FakeTab, settled, TOKEN } from "./testing/fake-tab";

let server: FakeServer;
let tab: FakeTab;

beforeEach(async () => {
  server = new FakeServer();
  tab = await new FakeTab(server).refresh();
});

const saves = () => server.log.filter((line) => line.startsWith("POST"));

function saveMine() {
  for (const refused of tab.controller.queue.refused) tab.controller.saveMine(refused);
}

function annHandsInAgain() {
  const questions = { ...student("ann").questions, why: { automatic: null, stamp: "second" } };
  server.regrade([student("ann", { questions }), student("bob")]);
}

describe("two tabs that give the same mark", () => {
  test("it stays if the second undoes it before the server answers", async () => {
    const first = await new FakeTab(server).refresh();
    first.type("3\n");
    await settled();
    tab.type("3\n");
    tab.press("z", { ctrlKey: true });
    await settled();
    expect(server.given("ann/why")).toEqual(mark(3));
    expect([tab.screen.markBox.value, tab.controller.queue.refused]).toEqual(["3", []]);
  });

  test("the first is asked before its undo takes it from both", async () => {
    const second = await new FakeTab(server).refresh();
    tab.type("3\n");
    second.type("3\n");
    tab.press("z", { ctrlKey: true });
    await settled();
    expect(server.given("ann/why")).toEqual(mark(3));
    expect(tab.controller.queue.refused).toMatchObject([{ why: REPEATED }]);
    saveMine();
    await settled();
    expect(server.given("ann/why")).toEqual(NOTHING_GIVEN);
  });
});

test("an older folder's first grading changes the students' ids, and withdraws nobody", async () => {
  tab.type("3");
  server.regrade([student("ann", { id: "501", former_ids: ["ann"] }), student("bob")]);
  await tab.refresh();
  tab.type("\n");
  await settled();
  expect([tab.controller.note, server.given("501/why")]).toEqual(["", mark(3)]);
});

describe("marks", () => {
  test("each reaches its own answer, though the server has answered none", async () => {
    server.condition = "down";
    tab.type("3\n2,5\n1\n");
    expect(tab.shown).toBe("ann/how");
    server.condition = "up";
    await tab.refresh();
    const given = ["ann/why", "bob/why", "cat/why"].map((answer) => server.given(answer));
    expect(given).toEqual([mark(3), mark(2.5), mark(1)]);
  });

  test("half of a number is not saved until its box is left", async () => {
    tab.type("1");
    tab.clock.advance(5000);
    await tab.refresh();
    expect(saves()).toEqual([]);
    expect(tab.controller.hasUnsaved).toBe(true);
    tab.moveFocus("comment");
    await settled();
    expect(server.given("ann/why")).toEqual(mark(1));
    expect(tab.controller.hasUnsaved).toBe(false);
  });

  test("a wrong one keeps the marker there, and the comment is saved without it", async () => {
    tab.type("9");
    tab.moveFocus("comment");
    tab.type("Good\n");
    tab.controller.step(1);
    await settled();
    expect(tab).toMatchObject({ shown: "ann/why", focus: "mark" });
    expect(tab.controller.boxes.problem).toBe("The mark is not between 0 and 4.");
    expect(server.given("ann/why")).toEqual([null, "Good", []]);
  });

  test("after the last, a digit replaces nothing", async () => {
    tab.type("1\n1\n1\n1\n1\n1\n4\n");
    await settled();
    expect(tab.focus).toBe("progress");
    expect(server.given("cat/how")).toEqual(mark(1));
  });

  test("a key that is held down gives none", () => {
    tab.type("3");
    tab.press("Enter", { repeat: true });
    expect(tab.shown).toBe("ann/why");
    tab.press("ArrowDown", { repeat: true });
    expect(tab.shown).toBe("bob/why");
  });

  test("undo first drops what is typed, and then goes back to the last save", async () => {
    tab.type("3\n2");
    tab.press("z", { ctrlKey: true });
    await settled();
    expect([tab.shown, tab.screen.markBox.value]).toEqual(["bob/why", ""]);
    tab.press("z", { ctrlKey: true });
    await settled();
    expect([tab.shown, tab.screen.markBox.value]).toEqual(["ann/why", ""]);
    expect(server.given("ann/why")).toEqual(NOTHING_GIVEN);
  });

  test("a double Enter confirms none that was given for earlier work", async () => {
    server.entries["bob/why"] = { given: mark(1), stale: true };
    await tab.refresh();
    tab.type("3\n");
    await settled();
    tab.type("\n");
    expect(tab.shown).toBe("bob/why");
    tab.clock.advance(801);
    tab.type("\n");
    await settled();
    expect(server.entries["bob/why"]).toEqual({ given: mark(1), stale: false });
  });

  test("nor does Enter confirm one whose work has not come", async () => {
    server.entries["bob/why"] = { given: mark(1), stale: true };
    await tab.refresh();
    tab.type("3\n");
    tab.clock.advance(5000);
    tab.type("\n");
    expect(tab.shown).toBe("bob/why");
  });
});

test("a comment is saved at a pause", async () => {
  tab.moveFocus("comment");
  for (const word of ["Say", " why"]) {
    tab.type(word);
    tab.clock.advance(399);
  }
  await settled();
  expect(saves()).toEqual([]);
  tab.clock.advance(1);
  await settled();
  expect(saves()).toEqual(['POST entries ann/why [null,"Say why",[]]']);
});

describe("letters", () => {
  test("they apply remarks", async () => {
    tab.type("cB");
    await settled();
    expect(server.given("ann/why")).toEqual([null, "", ["id-b", "id-c"]]);
  });

  test("a word takes them back, and leaves nothing to undo", async () => {
    tab.type("cbac");
    await settled();
    expect(tab.screen.markBox.value).toBe("cbac");
    expect(server.given("ann/why")).toEqual(NOTHING_GIVEN);
    expect(tab.controller.queue.steps).toEqual([]);
  });

  test("a word whose letter was refused leaves the earlier steps", async () => {
    tab.type("3\n");
    server.entries["bob/why"] = { given: [null, "", ["id-c"]] };
    tab.type("ba");
    await settled();
    expect(tab.controller.queue.steps).toMatchObject([{ student: "ann" }]);
  });

  test("a word leaves a mark for earlier work unconfirmed", async () => {
    server.entries["ann/why"] = { given: mark(1), stale: true };
    await tab.refresh();
    tab.type("bla");
    await settled();
    expect(server.entries["ann/why"]).toEqual({ given: mark(1), stale: true });
  });

  test.each([
    ["a pause", () => tab.clock.advance(2001)],
    ["another key", () => tab.press("Home")],
  ])("after %s, the remark stays", async (_, interrupt) => {
    tab.type("b");
    interrupt();
    tab.type("x");
    await settled();
    expect(tab.screen.markBox.value).toBe("x");
    expect(server.given("ann/why")).toEqual([null, "", ["id-b"]]);
  });
});

describe("changes elsewhere", () => {
  test("they are shown, and the next digit replaces the mark", async () => {
    server.entries["ann/why"] = { given: [1, "Theirs", []] };
    await tab.refresh();
    expect([tab.screen.markBox.value, tab.screen.commentBox.value]).toEqual(["1", "Theirs"]);
    tab.type("4");
    expect(tab.screen.markBox.value).toBe("4");
  });

  test("a mark typed meanwhile is refused, until the marker insists", async () => {
    tab.type("3");
    server.entries["ann/why"] = { given: [1, "Theirs", []] };
    await tab.refresh();
    tab.type("\n");
    await settled();
    expect(server.given("ann/why")).toEqual([1, "Theirs", []]);
    saveMine();
    await settled();
    expect(server.given("ann/why")).toEqual([3, "Theirs", []]);
    expect(tab.controller.hasUnsaved).toBe(false);
  });

  test("typing is set aside when its work changes", async () => {
    tab.type("3");
    annHandsInAgain();
    await tab.refresh();
    expect(tab.controller.note).toBe("The work of ann has just changed.");
    expect(tab.controller.queue.refused).toMatchObject([{ student: "ann", new: mark(3) }]);
    expect([tab.focus, tab.screen.markBox.value]).toEqual(["progress", ""]);
    expect(saves()).toEqual([]);
  });

  test("typing goes on when only the others' work changes", async () => {
    tab.type("3");
    server.regrade([student("dan"), student("ann")]);
    await tab.refresh();
    tab.type("\n");
    await settled();
    expect(saves()).toEqual(['POST entries ann/why [3,"",[]]']);
    expect(tab.shown).toBe("dan/why");
  });

  test("the comment that follows such a mark joins it", async () => {
    tab.type("3");
    annHandsInAgain();
    await tab.refresh();
    tab.press("Tab");
    tab.type("Good\n");
    expect(tab.controller.queue.refused).toMatchObject([{ new: [3, "Good", []] }]);
    expect([tab.screen.commentBox.value, saves()]).toEqual(["", []]);
  });

  test("Save mine saves a mark that was set aside, with no clash", async () => {
    tab.type("3");
    annHandsInAgain();
    await tab.refresh();
    saveMine();
    tab.type("\n");
    await settled();
    expect([server.given("ann/why"), tab.controller.queue.refused]).toEqual([mark(3), []]);
  });

  test("Save mine gives back what is no mark, to be put right", async () => {
    tab.type("33");
    annHandsInAgain();
    await tab.refresh();
    saveMine();
    await settled();
    expect(tab.screen.markBox.value).toBe("33");
    expect(tab.controller.boxes.problem).toBe("The mark is not between 0 and 4.");
    expect(server.given("ann/why")).toEqual(NOTHING_GIVEN);
  });
});

describe("a comment that is being typed", () => {
  const stale = { given: mark(1), stale: true };

  async function typeAcross(event: () => void) {
    tab.moveFocus("comment");
    tab.type("Say");
    event();
    tab.clock.advance(400);
    await tab.refresh();
    tab.type(" why");
    tab.clock.advance(5000);
    tab.type("\n");
    await settled();
  }

  test.each([
    ["changes", annHandsInAgain],
    ["is withdrawn", () => server.regrade([student("cat", { label: "ann" })])],
    ["gets another tab's", () => void (server.entries["ann/why"] = { given: [null, "Hm", []] })],
  ])("is set aside whole when its answer %s", async (_, event) => {
    await typeAcross(event);
    expect(tab.controller.queue.refused).toMatchObject([
      { student: "ann", new: [null, "Say why", []] },
    ]);
    expect([tab.shown, tab.focus, server.taken.size]).toEqual(["ann/why", "progress", 0]);
  });

  test("is not cut short by Save mine on its first part", async () => {
    server.entries["ann/why"] = { given: [null, "Hm", []] };
    tab.moveFocus("comment");
    tab.type("Say");
    tab.clock.advance(400);
    tab.type(" why");
    for (const _ of ["refused", "too early", "whole"]) {
      await settled();
      saveMine();
    }
    expect(server.given("ann/why")).toEqual([null, "Say why", []]);
  });

  test("stays with a student who types another's id", async () => {
    await typeAcross(() =>
      server.regrade([student("bob", { label: "ann" }), student("ann", { label: "z" })]),
    );
    expect(server.entries).toEqual({ "ann/why": { given: [null, "Say why", []], stale: false } });
  });

  test("confirms no mark, even by Save mine, until Enter is pressed", async () => {
    await typeAcross(() => {
      annHandsInAgain();
      server.entries["ann/why"] = stale;
    });
    saveMine();
    tab.moveFocus("comment");
    tab.type("!");
    tab.clock.advance(801);
    await settled();
    expect(server.entries["ann/why"]).toEqual({ given: [1, "Say why!", []], stale: true });
    tab.type("\n");
    await settled();
    expect(server.entries["ann/why"]?.stale).toBe(false);
  });
});

describe("a new remark", () => {
  async function save() {
    void tab.controller.editor.save();
    await settled();
  }

  test("it is kept over a reload, and made once though a reply is lost", async () => {
    tab.type("+Si");
    tab = await tab.reload();
    tab.type("gn");
    server.condition = "losing replies";
    await save();
    expect(tab.controller.editor.problem).toBe(STOPPED);
    server.condition = "up";
    await save();
    expect(server.remarks.slice(2)).toMatchObject([{ words: "Sign" }]);
    expect(server.given("ann/why")).toEqual([null, "", [server.remarks[2]?.id]]);
  });

  test.each([
    ["changed", annHandsInAgain],
    ["been withdrawn", () => server.regrade([student("bob")])],
  ])("it is made, but set aside, if its answer has %s", async (_, event) => {
    tab.type("+Sign");
    event();
    await tab.refresh();
    await save();
    const given = [null, "", [server.remarks[2]?.id]];
    expect(tab.controller.queue.refused).toMatchObject([{ student: "ann", new: given }]);
    expect([server.entries, tab.focus]).toEqual([{}, "progress"]);
  });

  test("undoing it asks first, if another tab has used it", async () => {
    tab.type("+Sign");
    await save();
    const other = await new FakeTab(server).refresh();
    other.type("d");
    for (const _ of ["its use", "its making"]) tab.press("z", { ctrlKey: true });
    await settled();
    expect(server.remarks[2]).toMatchObject({ words: "Sign", deleted: false });
    const asked = tab.controller.queue.refusedUndos;
    expect(asked).toHaveLength(1);
    for (const undo of asked) tab.controller.undoAnyway(undo);
    await settled();
    expect([server.remarks[2]?.deleted, tab.controller.hasUnsaved]).toEqual([true, false]);
  });
});

describe("a reload", () => {
  test("it comes back to the same answer", async () => {
    tab.press("ArrowDown");
    expect((await tab.reload()).shown).toBe("bob/why");
  });

  test("it loses neither edits nor typing while the server is down", async () => {
    server.condition = "down";
    tab.type("3\n1.");
    tab = await tab.reload();
    expect(tab.message).toBe(STOPPED);
    expect(JSON.parse(tab.storage.getItem(TOKEN) ?? "")).toMatchObject({
      outbox: [{ student: "ann", new: mark(3) }],
      typing: { student: "bob", new: ["1.", "", []] },
    });
    server.condition = "up";
    await tab.refresh();
    expect([tab.shown, tab.screen.markBox.value]).toEqual(["bob/why", "1."]);
    expect(server.given("ann/why")).toEqual(mark(3));
  });

  test("it sets typing aside if the work has changed", async () => {
    tab.moveFocus("comment");
    tab.type("Good");
    annHandsInAgain();
    tab = await tab.reload();
    expect(tab.screen.commentBox.value).toBe("");
    expect(tab.controller.queue.refused).toMatchObject([{ new: [null, "Good", []] }]);
  });
});

describe("after a marked answer is rewritten", () => {
  beforeEach(async () => {
    tab.type("1\n");
    await settled();
    tab.controller.step(-1);
  });

  async function rewrite() {
    annHandsInAgain();
    server.entries = {};
    await tab.refresh();
  }

  test("Save mine gives it a new remark without the old mark", async () => {
    tab.type("+Sign");
    await rewrite();
    await tab.controller.editor.save();
    await settled();
    saveMine();
    await settled();
    expect(server.given("ann/why")).toEqual([null, "", [server.remarks[2]?.id]]);
  });

  test("a refused undo has nothing to save", async () => {
    tab.type("3\n");
    await settled();
    await rewrite();
    tab.press("z", { ctrlKey: true });
    await settled();
    const { controller } = tab;
    expect(controller.queue.refused.map((x) => controller.placeToSave(x))).toEqual([undefined]);
    saveMine();
    await settled();
    expect(server.given("ann/why")).toEqual(NOTHING_GIVEN);
  });

  test("nothing is called saved beside what is set aside", async () => {
    tab.type("3");
    await rewrite();
    expect(tab.controller.queue).toMatchObject({ report: "", refused: [{ new: mark(3) }] });
  });
});
