// Hands requests to Python, one at a time. Nothing of Python loads before the first.
import { messageOf } from "../shared/errors";
import {
  linkToCell,
  splitAtLinks,
  type CellCode,
  type Listener,
  type Request,
  type WorkerKind,
} from "./messages";

export interface Runtime {
  load(): Promise<unknown>;
  start(listener: (kind: WorkerKind, text: string) => void): Interpreter;
}

export interface Interpreter {
  send(request: Request): void;
  end(): void;
}

interface Job {
  request: Request;
  hear: Listener;
  cell: string | undefined;
  /** The id of the cell above that Python is running for it, if it is running one. */
  above?: string;
}

function cellsOf(request: Request): CellCode[] {
  if ("run" in request) return request.run.cells;
  return "slide" in request ? request.slide.cells : [];
}

export class RequestQueue {
  /** The first is being served. */
  private readonly jobs: Job[] = [];
  private loading: Promise<unknown> | null = null;
  private interpreter: Interpreter | null = null;
  /** Memory that Python has taken goes back only when its interpreter ends. */
  private needsRestart = false;
  /** The code of each cell that had to be stopped, by the cell's id. */
  private readonly stopped = new Map<string, string>();

  constructor(private readonly runtime: Runtime) {}

  /**
   * `hear` gets each piece of output, and last "done". `cell` is the id of the cell that asks.
   * Returns a function that stops the request.
   */
  ask(request: Request, hear: Listener, cell?: string): () => void {
    const job = { request, hear, cell };
    this.jobs.push(job);
    if (this.jobs.length === 1) void this.begin(job);
    else this.sayWaiting(job);
    return () => this.stop(job);
  }

  private async begin(job: Job): Promise<void> {
    if (!this.interpreter) {
      job.hear("status", "Loading Python, which takes a few seconds…");
      try {
        await (this.loading ??= this.runtime.load());
        if (job !== this.jobs[0]) return; // it was stopped meanwhile
        this.interpreter = this.runtime.start((kind, text) => this.hear(kind, text));
      } catch (error) {
        this.loading = null;
        if (job === this.jobs[0]) this.fail(messageOf(error));
        return;
      }
    }
    if ("run" in job.request && job.cell) this.stopped.delete(job.cell);
    // Only now, since the Run that this one has waited for may just have been stopped.
    for (const cell of cellsOf(job.request))
      cell.stopped = this.stopped.get(cell.id) === cell.source;
    this.interpreter.send(job.request);
  }

  private hear(kind: WorkerKind, text: string): void {
    const [job] = this.jobs;
    if (job && kind === "status")
      job.above = splitAtLinks(text).find((part) => typeof part !== "string")?.id;
    if (kind === "failed") this.fail(text);
    else if (kind === "done") this.finish();
    else if (kind === "restart") this.needsRestart = true;
    else job?.hear(kind, text);
  }

  private stop(job: Job): void {
    const place = this.jobs.indexOf(job);
    if (place < 0) return;
    job.hear("stopped", "Stopped.");
    if (place === 0) {
      const cells = "run" in job.request ? job.request.run.cells : [];
      const cell = cells.find(({ id }) => id === job.above) ?? cells.at(-1);
      if (cell) this.stopped.set(cell.id, cell.source);
      // From a folder, a page has no shared memory through which to interrupt Python.
      this.endInterpreter();
      this.finish();
    } else {
      this.jobs.splice(place, 1);
      job.hear("done", "");
    }
  }

  private fail(reason: string): void {
    this.endInterpreter();
    this.jobs[0]?.hear("error", `Python has stopped. Run starts it again. ${reason.slice(0, 300)}`);
    this.finish();
  }

  private finish(): void {
    const finished = this.jobs.shift();
    if (this.needsRestart) this.endInterpreter();
    const [next, ...waiting] = this.jobs;
    if (next) void this.begin(next);
    for (const job of waiting) this.sayWaiting(job);
    finished?.hear("done", "");
  }

  private endInterpreter(): void {
    this.interpreter?.end();
    this.interpreter = null;
    this.needsRestart = false;
  }

  private sayWaiting(job: Job): void {
    const cell = this.jobs[0]?.cell;
    job.hear("status", `Waiting for ${cell ? linkToCell(cell, "another cell") : "Python"}…`);
  }
}
