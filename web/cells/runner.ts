// A cell's requests to Python: a Run, or a slider's new position. It makes one at a time.
import { python } from "../python/browser";
import { show, withLinks } from "../python/display";
import type { CellCode, Listener, Request } from "../python/messages";
import { element } from "../shared/dom";
import type { OutputArea } from "./output-area";

export interface RunnerParts {
  id: string;
  output: OutputArea;
  status: HTMLElement;
  /** The code that gave the output, which its sliders run again. */
  codeOfOutput(): CellCode[];
  onFinish(): void;
  onBusy(isBusy: boolean): void;
}

export class Runner {
  private stop: (() => void) | null = null;

  constructor(private readonly cell: RunnerParts) {}

  get isBusy(): boolean {
    return this.stop !== null;
  }

  ask(request: Request, hear: Listener, finish: () => void): void {
    const { id, status, onBusy, onFinish } = this.cell;
    const listen: Listener = (kind, text) => {
      if (kind === "status") return status.replaceChildren(...withLinks(text));
      if (kind !== "done") return hear(kind, text);
      this.stop = null;
      status.textContent = "";
      finish();
      onFinish();
      this.followSliders();
      if (!this.isBusy) onBusy(false);
    };
    onBusy(true);
    this.stop = python.ask(request, listen, id);
  }

  /** Asks for the result of a panel that has moved, unless a request is under way. */
  followSliders(): void {
    const { output, codeOfOutput } = this.cell;
    const panel = this.isBusy ? undefined : output.takeMovedPanel();
    if (!panel) return;
    const number = output.panels.indexOf(panel);
    // The old result stands until the new one is whole, so that nothing flickers.
    const next = element("div");
    this.ask(
      { slide: { cells: codeOfOutput(), panel: number, values: panel.values } },
      (kind, text) => {
        if (kind !== "panel") show(next, kind, text);
      },
      () => panel.result.replaceChildren(...next.childNodes),
    );
  }

  halt(): void {
    this.cell.output.moved.clear();
    this.stop?.();
  }
}
