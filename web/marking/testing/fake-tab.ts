// A tab with the marking page's logic in it, and no document. Its time moves only when told to.
import type { Clock, MarkBox, TextBox } from "../boxes";
import { Controller, type Screen } from "../controller";
import { type Focus, handleKey, type KeyPress } from "../keys";
import { named } from "./examples";
import type { FakeServer } from "./fake-server";

export const TOKEN = "token";

/** Lets every exchange finish that the server is not holding. */
export const settled = () => new Promise((done) => setImmediate(done));

export function fakeStorage() {
  const items = new Map<string, string>();
  return {
    getItem: (key: string) => items.get(key) ?? null,
    setItem: (key: string, value: string) => void items.set(key, value),
  };
}

export function keyPress(key: string, more: Partial<KeyPress> = {}): KeyPress {
  const modifiers = { ctrlKey: false, metaKey: false, altKey: false, shiftKey: false };
  return { key, ...modifiers, repeat: false, isComposing: false, ...more };
}

class FakeClock implements Clock {
  private time = 1_000_000;
  private timers = new Set<{ due: number; action(): void }>();

  now() {
    return this.time;
  }

  after(milliseconds: number, action: () => void) {
    const timer = { due: this.time + milliseconds, action };
    this.timers.add(timer);
    return () => void this.timers.delete(timer);
  }

  advance(milliseconds: number) {
    this.time += milliseconds;
    for (const timer of this.timers) {
      if (timer.due > this.time) continue;
      this.timers.delete(timer);
      timer.action();
    }
  }
}

export class FakeTab {
  readonly clock = new FakeClock();
  readonly controller: Controller;
  readonly screen: Screen;
  focus: Focus = "elsewhere";
  /** What is shown in place of an answer. */
  message = "";
  private isMarkSelected = false;
  private isClosed = false;

  constructor(
    private readonly server: FakeServer,
    readonly storage = fakeStorage(),
    hash = "",
  ) {
    const markBox: MarkBox = {
      value: "",
      focus: () => this.moveFocus("mark"),
      hasFocus: () => this.focus === "mark",
      select: () => {
        this.isMarkSelected = true;
      },
      insert: (text) => {
        markBox.value = this.isMarkSelected ? text : markBox.value + text;
        this.isMarkSelected = false;
      },
    };
    const commentBox: TextBox = {
      value: "",
      focus: () => this.moveFocus("comment"),
      hasFocus: () => this.focus === "comment",
    };
    this.screen = {
      markBox,
      commentBox,
      hash,
      showTitle() {},
      showMessage: (text) => {
        this.message = text;
      },
      draw: () => {
        const isInDialog = this.controller.editor.draft !== undefined;
        if (isInDialog) this.focus = "own keys";
        else if (this.focus === "own keys") this.focus = "elsewhere";
      },
      focusProgress: () => this.moveFocus("progress"),
    };
    this.controller = new Controller({
      token: TOKEN,
      // A page that has gone sends nothing more, and never hears the replies on their way.
      fetch: (address, request) =>
        new Promise((resolve, reject) => {
          if (this.isClosed) return;
          const reply = server.fetch(address, request);
          const passOn = () => {
            if (!this.isClosed) reply.then(resolve, reject);
          };
          reply.then(passOn, passOn);
        }),
      storage,
      reportError(error) {
        throw error;
      },
      clock: this.clock,
      screen: this.screen,
    });
  }

  /** The answer that is open, as "ann/why". */
  get shown() {
    return named(this.controller.place);
  }

  /** What the page does when it loads, and every two seconds. */
  async refresh() {
    void this.controller.refresh();
    await settled();
    return this;
  }

  reload() {
    this.isClosed = true;
    return new FakeTab(this.server, this.storage, this.screen.hash).refresh();
  }

  moveFocus(to: Focus) {
    const from = this.focus;
    if (from === to || from === "own keys") return; // the dialog is modal
    this.focus = to;
    if (from === "mark") this.controller.boxes.save();
    if (from === "comment") this.controller.onCommentBlur();
  }

  /** Presses a key for each character. A new line is Enter. */
  type(text: string) {
    for (const character of text) this.press(character === "\n" ? "Enter" : character);
  }

  press(key: string, more: Partial<KeyPress> = {}) {
    let isTyped = key.length === 1;
    const preventDefault = () => {
      isTyped = false;
    };
    const view = { search() {}, scrollUp() {}, scrollDown() {} };
    handleKey(this.controller, view, { ...keyPress(key, more), preventDefault }, this.focus);
    if (isTyped && this.focus === "mark") {
      this.screen.markBox.insert(key);
      this.controller.boxes.onMarkInput();
    } else if (isTyped && this.focus === "comment") {
      this.screen.commentBox.value += key;
      this.controller.boxes.onCommentInput();
    } else if (isTyped && this.controller.editor.draft) {
      const { typed } = this.controller.editor.draft;
      this.controller.editor.type({ ...typed, words: typed.words + key });
    }
  }
}
