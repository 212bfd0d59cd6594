// The controller, the boxes and the keys together, used as a marker would.
import { beforeEach, describe, expect, test } from "vitest";
import { NOTHING_GIVEN } from "./given";
import { STOPPED } from "./server";
import { edit, mark, student } from "./testing/examples";
import { FakeServer } from "./testing/fake-server";
import { FakeTab, settled, TOKEN } from "./testing/fake-tab";

let server: FakeServer;
let tab: FakeTab;

beforeEach(async () => {
  server = new FakeServer();
  tab = await new FakeTab(server).refresh();
});

const saves = () => server.log.filter((line) => line.startsWith("POST"));

function annHandsInAgain() {
  const questions = { ...student("ann").questions, why: { automatic: null, stamp: "second" } };
  server.regrade([student("ann", { questions }), student("bob")]);
}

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
    for (const refused of tab.controller.queue.refused) tab.controller.saveMine(refused);
    await settled();
    expect(server.given("ann/why")).toEqual([3, "Theirs", []]);
    expect(tab.controller.hasUnsaved).toBe(false);
  });

  test("typing is set aside when its work changes", async () => {
    tab.type("3");
    annHandsInAgain();
    await tab.refresh();
    expect(tab.controller.note).toBe("The work of ann has just changed.");
    expect(tab.controller.queue.refused).toMatchObject([{ student: "ann", new: ["3", "", []] }]);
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

  test("withdrawn work gives way to the first that waits", async () => {
    server.regrade([student("cat")]);
    await tab.refresh();
    expect(tab.controller.note).toBe("The work of ann has just been withdrawn.");
    expect(tab.shown).toBe("cat/why");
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
    expect(JSON.parse(tab.storage.getItem(TOKEN) ?? "")).toEqual({
      outbox: [edit("ann/why", mark(3))],
      refused: [],
      steps: [],
      typing: edit("bob/why", ["1.", "", []]),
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
