// What the button History opens: earlier versions, each with a button that brings it back.
import { button } from "../shared/controls";
import { element } from "../shared/dom";
import { store } from "../store/browser";
import { earlierVersions, forget } from "../store/history";
import type { Item, Reason } from "../store/items";
import { getPhoto } from "../store/photos";
import { versionBox } from "./version";

const HEADINGS: Record<Reason, string> = {
  draft: "An earlier draft",
  reset: "Before a Reset",
  deleted: "Before it was deleted",
  replaced: "Before another version replaced it",
  "opened-over": "Before a notebook was opened",
  declined: "A version that you did not choose",
  "from-file": "From a file",
  "from-tab": "From another tab",
};

/** An item whose history is shown. */
export interface Subject {
  name: string;
  /** What it is, if it is not the block that has the button. */
  label?: string;
  restore(item: Item): void;
}

export class HistoryPanel {
  private readonly box = element("div", {
    className: "history",
    role: "group",
    ariaLabel: "History",
  });
  private drawn = "";

  /** The panel opens below the bar that holds `toggle`. */
  constructor(
    private readonly toggle: HTMLButtonElement,
    private readonly subjects: () => Subject[],
  ) {
    toggle.ariaExpanded = "false";
  }

  openOrClose(): void {
    if (this.box.isConnected) this.box.remove();
    else this.toggle.closest(".run-bar")?.after(this.box);
    this.update();
  }

  update(): void {
    const versions = this.subjects().flatMap((subject) =>
      earlierVersions(store, subject.name).map((entry) => ({ subject, ...entry })),
    );
    this.toggle.hidden = !versions.length;
    if (!versions.length) this.box.remove();
    this.toggle.ariaExpanded = String(this.box.isConnected);
    if (!this.box.isConnected || this.drawn === JSON.stringify(versions)) return;
    this.drawn = JSON.stringify(versions);
    this.box.replaceChildren(
      ...versions.map(({ subject, item, reason }) => {
        const heading = [subject.label, HEADINGS[reason]].filter(Boolean).join(". ");
        return versionBox(heading, subject.name, item, this.buttonsFor(subject, item), {
          getPhoto,
        });
      }),
    );
  }

  private buttonsFor(subject: Subject, item: Item): HTMLElement[] {
    const restore = button("Restore", () => {
      this.openOrClose();
      subject.restore(item);
      this.takeFocus();
    });
    const drop = button("Forget", () => {
      if (!confirm("Forget this version? Nothing can bring it back.")) return;
      forget(store, subject.name, item);
      store.retry();
      this.update();
      this.takeFocus();
    });
    return [restore, drop];
  }

  private takeFocus(): void {
    this.toggle.parentElement?.querySelector<HTMLElement>("button:enabled:not([hidden])")?.focus();
    this.toggle.focus(); // unless it has been hidden
  }
}
