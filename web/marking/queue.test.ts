import { beforeEach, expect, test } from "vitest";
import { NOTHING_GIVEN } from "./given";
import { Queue } from "./queue";
import { asChange } from "./remarks";
import { Refusal, Server, STOPPED } from "./server";
import { at, edit, mark, remark, student } from "./testing/examples";
import { FakeServer } from "./testing/fake-server";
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
const NEW_REMARK = { question: "why", words: "Sign", deduction: "2", deleted: false };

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
  expect(kept()).toEqual({ outbox: [first], refused: [], steps: [] });
  expect(queue.marks.worth(at(queue.marks, "ann/why"))).toBe(3);
  await settled();
  expect(server.log).toEqual([ANN_3, "changed"]);
  expect(kept()).toEqual({ outbox: [], refused: [], steps: [first] });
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
  expect(kept().outbox).toEqual([edit("bob/why", mark(2))]);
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

test("an edit whose reply was lost is sent again", async () => {
  server.condition = "losing replies";
  queue.save(edit("ann/why", mark(3)));
  await settled();
  server.condition = "up";
  await queue.refresh();
  expect(server.log).toEqual([ANN_3, "changed", ANN_3, "GET entries", "changed"]);
  expect(queue.isAllSaved).toBe(true);
});

test("a refused edit is set aside, what is there is fetched, and the next goes on", async () => {
  server.entries["ann/why"] = { given: mark(1) };
  queue.save(edit("ann/why", mark(3)));
  queue.save(edit("bob/why", mark(2)));
  await settled();
  expect(server.log).toEqual([ANN_3, "GET entries", BOB_2, "changed", "changed"]);
  expect(kept()).toEqual({
    outbox: [],
    refused: [{ ...edit("ann/why", mark(3)), why: "Elsewhere this got another mark." }],
    steps: [edit("bob/why", mark(2))],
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
  expect(kept()).toMatchObject({ outbox: [edit("ann/why", mark(3))], refused: [] });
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
  await queue.undo(() => {});
  await queue.undo(() => {});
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

test("undo waits for the outbox, shows the answer, and goes before what that saves", async () => {
  queue.save(edit("ann/why", mark(3)));
  await queue.undo(({ student }) => {
    server.log.push(`show ${student}`);
    queue.save(edit("bob/why", mark(2)));
  });
  await settled();
  const undone = 'POST entries ann/why [null,"",[]]';
  expect(server.log).toEqual([ANN_3, "changed", "show ann", undone, "changed", BOB_2, "changed"]);
  expect(queue.steps).toEqual([edit("bob/why", mark(2))]);
});

test("undoing a confirmation makes the mark one for earlier work again", async () => {
  server.entries["ann/why"] = { given: mark(1), stale: true };
  queue.save(edit("ann/why", mark(1), { old: mark(1), wasStale: true }));
  await queue.undo(() => {});
  expect(server.entries["ann/why"]).toEqual({ given: mark(1), stale: true });
  expect(queue.report).toBe("Undone for ann.");
});

test("a new remark is undone by deleting it, and a changed one by changing it back", async () => {
  await queue.saveRemark(remark("b"), { ...asChange(remark("b")), words: "Other" }, 0);
  const made = await queue.saveRemark(null, NEW_REMARK, 0);
  await queue.undo(() => {});
  expect(queue.report).toBe("Undone: the remark is gone.");
  await queue.undo(() => {});
  expect(queue.report).toBe("Undone: the remark is as before.");
  expect(server.remarks).toEqual([remark("c"), { ...made, deleted: true }, remark("b")]);
});

test("a remark's undo is kept while the server is down, and dropped if it is refused", async () => {
  await queue.saveRemark(null, NEW_REMARK, 0);
  server.condition = "down";
  await queue.undo(() => {});
  expect(queue.steps).toHaveLength(1);
  server.condition = "up";
  server.remarks = [];
  await queue.undo(() => {});
  expect(queue.steps).toEqual([]);
  expect(queue.report).toBe("Not undone. This remark has been changed elsewhere.");
});

test("a refused remark fails, and is no trouble with the server", async () => {
  await expect(queue.saveRemark(remark("z"), NEW_REMARK, 0)).rejects.toBeInstanceOf(Refusal);
  expect(queue).toMatchObject({ trouble: "", steps: [], refused: [] });
});

test("the class is fetched again only when its version changes", async () => {
  await queue.refresh();
  server.regrade([student("dan")]);
  await queue.refresh();
  expect(server.log).toEqual(["GET entries", "changed", "GET entries", "GET class", "changed"]);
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
