import { expect, test } from "vitest";
import { withoutLinks, type WorkerKind } from "./messages";
import { RequestQueue } from "./queue";

/** Each request is a name. `log` has what the interpreters were told, and `heard` what came back. */
function newQueue(load: () => Promise<unknown> = async () => {}) {
  const log: string[] = [];
  const heard: Record<string, string[]> = {};
  let answer: (kind: WorkerKind, text: string) => void;
  const queue = new RequestQueue({
    load,
    start(listener) {
      answer = listener;
      log.push("start");
      return { send: (request) => log.push(...Object.values(request)), end: () => log.push("end") };
    },
  });
  function ask(name: string) {
    const own: string[] = (heard[name] = []);
    const hear = (kind: string, text: string) => own.push(`${kind} ${withoutLinks(text)}`.trim());
    return queue.ask({ check: name }, hear, name);
  }
  return { ask, log, heard, say: (kind: WorkerKind, text = "") => answer(kind, text) };
}

const settle = () => new Promise((resolve) => setTimeout(resolve));
const LOADING = "status Loading Python, which takes a few seconds…";
const WAITING = "status Waiting for another cell…";

test("requests take turns, and each hears only its own output", async () => {
  const { ask, log, heard, say } = newQueue();
  ask("a");
  ask("b");
  await settle();
  expect(log).toEqual(["start", "a"]);
  for (const text of ["1", "2"]) {
    say("stdout", text);
    say("done");
  }
  expect(heard).toEqual({ a: [LOADING, "stdout 1", "done"], b: [WAITING, "stdout 2", "done"] });
});

test("Stop ends Python for a running request, but not for a waiting or a finished one", async () => {
  const { ask, log, heard } = newQueue();
  const [stopA, stopB] = [ask("a"), ask("b"), ask("c")];
  await settle();
  stopB();
  stopB();
  expect(heard.b).toEqual([WAITING, "stopped Stopped.", "done"]);
  expect(log).toEqual(["start", "a"]);
  stopA();
  await settle();
  expect(log).toEqual(["start", "a", "end", "start", "c"]);
});

test("a request that is stopped while Python loads is never sent", async () => {
  const { ask, log } = newQueue();
  ask("a")();
  ask("b");
  await settle();
  expect(log).toEqual(["start", "b"]);
});

test("after a failed download, the next request tries again", async () => {
  let tries = 0;
  const { ask, log, heard } = newQueue(async () => {
    if (!tries++) throw new Error("No file.");
  });
  ask("a");
  ask("b");
  await settle();
  expect(heard.a).toEqual([
    LOADING,
    "error Python has stopped. Run starts it again. No file.",
    "done",
  ]);
  expect(log).toEqual(["start", "b"]);
});

test("Python that has run out of memory is replaced once its request is done", async () => {
  const { ask, log, say } = newQueue();
  ask("a");
  await settle();
  say("restart");
  expect(log).toEqual(["start", "a"]);
  say("done");
  expect(log).toEqual(["start", "a", "end"]);
});
