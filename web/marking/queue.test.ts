import { beforeEach, expect, test } from "vitest";
import { NOTHING_GIVEN } from "./given";
import { Queue } from "./queue";
import { asChange } from "./remarks";
import { Refusal, Server, STOPPED } from "./server";
import { at, edit, mark, remark, student } from "./testing/examples";
import { CLASH, FakeServer } from "./testing/fake-server";
import { fakeStorage, settled, TOKEN } from "./testing/fake-tab";

let server: FakeServer;
let storage: ReturnType<typeof fakeStorage>;
let queue: Queue;
let reported: unknown[];

/** It writes "changed" into the server's log, so that one list holds the order of both. */
function newQueue(onChange = () => void server.log.push("changed")) {
  const reportError = (error: unknown) => void reported.push(error);
  const client = new Server(server.fetch, TOKEN);
  return new Queue({ server: client, storage, storageKey: TOKEN, onChange, reportError });
}

const kept = () => JSON.parse(storage.getItem(TOKEN) ?? "null");
const ANN_3 = 'POST entries ann/why [3,"",[]]';
const BOB_2 = 'POST entries bob/why [2,"",[]]';
const NEW_REMARK = {
  id: "new",
  public: false,
  question: "why",
  words: "Sign",
  deduction: "2",
  deleted: false,
};

function undo() {
  queue.undo();
  return settled();
}

beforeEach(async () => {
  server = new FakeServer();
  storage = fakeStorage();
  reported = [];
  queue = newQueue();
  await queue.refresh();
  server.log = [];
});

test("an edit is kept and shown before anything is sent", async () => {
  const first = edit("ann/why", mark(3));
  queue.save(first);
  expect(server.log).toEqual([]);
  expect(kept()).toEqual({ outbox: [first], refused: [], refusedUndos: [], steps: [] });
  expect(queue.marks.worth(at(queue.marks, "ann/why"))).toBe(3);
  await settled();
  expect(server.log).toEqual([ANN_3, "changed"]);
  expect(kept()).toMatchObject({ outbox: [], steps: [first] });
  expect(queue.report).toBe("Saved for ann.");
});

test("one exchange is under way at a time, and edits go before a refresh", async () => {
  server.isHolding = true;
  queue.save(edit("ann/why", mark(3)));
  void queue.refresh();
  await settled();
  queue.save(edit("bob/why", mark(2)));
  await settled();
  expect(server.log).toEqual([ANN_3]);
  server.held.shift()?.();
  await settled();
  expect(server.log).toEqual([ANN_3, BOB_2]);
  expect(kept().outbox).toMatchObject([{ student: "bob" }]);
  server.isHolding = false;
  server.held.shift()?.();
  await settled();
  expect(server.log).toEqual([ANN_3, BOB_2, "changed", "GET entries", "changed", "changed"]);
});

test("while the server is down edits wait, and then go in order", async () => {
  server.condition = "down";
  queue.save(edit("ann/why", mark(3)));
  queue.save(edit("bob/why", mark(2)));
  await settled();
  expect(server.log).toEqual([ANN_3, "changed", ANN_3, "changed"]);
  expect(queue).toMatchObject({ trouble: STOPPED, refused: [], steps: [], isAllSaved: false });
  server.condition = "up";
  server.log = [];
  await queue.refresh();
  expect(server.log).toEqual([ANN_3, BOB_2, "GET entries", "changed"]);
  expect(queue).toMatchObject({ trouble: "", isAllSaved: true });
});

test("an edit whose reply was lost is sent again, and can be undone", async () => {
  server.condition = "losing replies";
  queue.save(edit("ann/why", mark(3)));
  await settled();
  server.condition = "up";
  await queue.refresh();
  expect(server.log).toEqual([ANN_3, "changed", ANN_3, "GET entries", "changed"]);
  expect(queue.isAllSaved).toBe(true);
  await undo();
  expect(server.given("ann/why")).toEqual(NOTHING_GIVEN);
});

test("a refused edit is set aside, what is there is fetched, and the next goes on", async () => {
  server.entries["ann/why"] = { given: mark(1) };
  queue.save(edit("ann/why", mark(3)));
  queue.save(edit("bob/why", mark(2)));
  await settled();
  expect(server.log).toEqual([ANN_3, "GET entries", BOB_2, "changed", "changed"]);
  expect(kept()).toMatchObject({
    outbox: [],
    refused: [{ student: "ann", new: mark(3), why: CLASH }],
    steps: [{ student: "bob" }],
  });
  expect(queue.marks.worth(at(queue.marks, "ann/why"))).toBe(1);
  expect(queue).toMatchObject({ trouble: "", isAllSaved: false });
});

test("an edit stays in the outbox if the server stops just after refusing it", async () => {
  server.entries["ann/why"] = { given: mark(1) };
  server.isHolding = true;
  queue.save(edit("ann/why", mark(3)));
  await settled();
  server.held.shift()?.();
  await settled();
  server.condition = "down";
  server.held.shift()?.();
  await settled();
  expect(kept()).toMatchObject({ outbox: [{ new: mark(3) }], refused: [] });
});

test("after a reload, what was kept is sent first and can be undone", async () => {
  queue.save(edit("ann/why", mark(3)));
  await settled();
  server.condition = "down";
  queue.save(edit("bob/why", mark(2)));
  await settled();
  server.condition = "up";
  server.log = [];
  queue = newQueue();
  await queue.refresh();
  expect(server.log).toEqual([BOB_2, "GET class", "GET entries", "changed"]);
  queue.undo();
  queue.undo();
  await settled();
  expect([server.given("ann/why"), server.given("bob/why")]).toEqual([
    NOTHING_GIVEN,
    NOTHING_GIVEN,
  ]);
});

test("the tab keeps the last 200 steps", async () => {
  for (let count = 0; count < 201; count++) {
    queue.save(edit("ann/why", mark(count), { old: count ? mark(count - 1) : NOTHING_GIVEN }));
  }
  await settled();
  expect(kept().steps).toHaveLength(200);
  expect(kept().steps[0].new).toEqual(mark(1));
});

test("undo is queued while the server is down", async () => {
  queue.save(edit("ann/why", mark(3)));
  await settled();
  server.condition = "down";
  queue.save(edit("bob/why", mark(2)));
  await undo();
  await undo();
  expect(queue.lastStep).toBeUndefined();
  expect(queue.marks.worth(at(queue.marks, "ann/why"))).toBeNull();
  server.condition = "up";
  await queue.refresh();
  expect([server.given("ann/why"), server.given("bob/why")]).toEqual([
    NOTHING_GIVEN,
    NOTHING_GIVEN,
  ]);
  expect(queue).toMatchObject({ steps: [], isAllSaved: true });
});

test("an edit that is undone before it is refused leaves nothing to decide", async () => {
  server.entries["ann/why"] = { given: mark(1) };
  queue.save(edit("ann/why", mark(3)));
  await undo();
  expect([queue.isAllSaved, server.given("ann/why")]).toEqual([true, mark(1)]);
});

test("what an earlier release kept is sent, and can be undone", async () => {
  const { id: _, ...old } = edit("ann/why", mark(3));
  storage.setItem(TOKEN, JSON.stringify({ outbox: [old], refused: [], steps: [] }));
  queue = newQueue();
  await queue.refresh();
  expect(server.given("ann/why")).toEqual(mark(3));
  await undo();
  expect(server.given("ann/why")).toEqual(NOTHING_GIVEN);
});

test("undoing a confirmation makes the mark one for earlier work again", async () => {
  server.entries["ann/why"] = { given: mark(1), stale: true };
  queue.save(edit("ann/why", mark(1), { old: mark(1), wasStale: true, confirms: true }));
  await undo();
  expect(server.entries["ann/why"]).toEqual({ given: mark(1), stale: true });
  expect(queue.report).toBe("Undone for ann.");
});

test("a new remark is undone by deleting it, and a changed one by changing it back", async () => {
  await queue.saveRemark(remark("b"), { ...asChange(remark("b")), words: "Other" }, 0);
  const made = await queue.saveRemark(null, NEW_REMARK, 0);
  await undo();
  expect(queue.report).toBe("Undone: the remark is gone.");
  await undo();
  expect(queue.report).toBe("Undone: the remark is as before.");
  expect(server.remarks).toEqual([remark("c"), { ...made, deleted: true }, remark("b")]);
});

test("a remark's undo is queued while the server is down, even over a reload", async () => {
  await queue.saveRemark(null, NEW_REMARK, 0);
  server.condition = "down";
  await undo();
  server.condition = "up";
  await newQueue().refresh();
  expect(server.remarks.at(-1)).toMatchObject({ words: "Sign", deleted: true });
});

test("a refused remark fails, and is no trouble with the server", async () => {
  await expect(queue.saveRemark(remark("z"), NEW_REMARK, 0)).rejects.toBeInstanceOf(Refusal);
  expect(queue).toMatchObject({ trouble: "", steps: [], refused: [] });
});

test("the class is fetched again only when its version changes", async () => {
  await queue.refresh();
  server.regrade([student("dan")]);
  await queue.refresh();
  expect(server.log).toEqual([
    "GET entries",
    "changed",
    "GET entries",
    "GET class",
    "changed",
    "changed",
  ]);
  expect(queue.marks.people.students).toEqual([student("dan")]);
});

test("a fault in drawing is reported, and stops no later edit", async () => {
  const fault = new Error("Cannot draw");
  queue = newQueue(() => {
    throw fault;
  });
  await queue.refresh();
  queue.save(edit("ann/why", mark(3)));
  await settled();
  expect(reported).toEqual([fault, fault]);
  expect(server.given("ann/why")).toEqual(mark(3));
});
