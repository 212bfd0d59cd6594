// A written answer, or a note: Markdown with mathematics and photographs, and its preview.
import { draftOf, savingReport, type Block, type Neighbours } from "../cells/block";
import { connectButtons, labelUndo, type Buttons } from "../cells/buttons";
import type { Attachments } from "../cells/notebook";
import { HistoryPanel } from "../history/panel";
import { enableControls } from "../shared/controls";
import { element, find, required } from "../shared/dom";
import { typesetting } from "../shared/mathjax";
import { pageName } from "../shared/page";
import type { Draft } from "../store/draft";
import { getPhoto, photoKey, setPhoto } from "../store/photos";
import { sayIfRefused } from "../store/warning";
import { decoded, namesPicture, PLACEHOLDER } from "./answer-text";
import { readPhotograph } from "./photograph";
import { preview } from "./preview";

const PAUSE = 150; // milliseconds without a key before the preview, since a long proof is slow

export class Written implements Block {
  readonly draft: Draft;
  private readonly box: HTMLTextAreaElement;
  private readonly status: HTMLElement;
  private readonly preview: HTMLElement;
  private readonly buttons: Buttons<"written">;
  private readonly history: HistoryPanel;
  /** By key, so that typing does not decode them again. */
  private readonly images = new Map<string, HTMLElement>();
  private previewed = "";
  private timer: number | undefined;

  constructor(
    readonly element: HTMLElement,
    private readonly neighbours: Neighbours,
  ) {
    this.box = find(element, "textarea", HTMLTextAreaElement);
    this.draft = draftOf(element, this.box.defaultValue);
    this.status = find(element, ".run-status");
    this.preview = find(element, ".written-preview");
    this.buttons = connectButtons<"written">(element, {
      reset: () => {
        sayIfRefused(this.draft.reset());
        this.showReplacement();
      },
      undo: () => {
        const { erased } = this.draft;
        if (erased) sayIfRefused(this.draft.restore(erased));
        this.showReplacement();
        this.box.focus();
      },
      history: () => this.history.openOrClose(),
      add: () => neighbours.addBelow(this),
      delete: () => neighbours.remove(this),
    });
    const toggle = required(this.buttons.history, "a button History");
    this.history = new HistoryPanel(toggle, () => neighbours.historyAt(this));
  }

  get text(): string {
    return this.box.value;
  }

  get source(): string {
    return this.text;
  }

  private get pictures(): Record<string, string> {
    return this.draft.item?.pictures ?? {};
  }

  start(): void {
    const { box } = this;
    box.oninput = () => this.saveEdit();
    box.onfocus = () => setTimeout(() => this.selectPlaceholder());
    // Chromium has one list of edits for the page, so Ctrl+Z in one answer could change another.
    box.onbeforeinput = (event) => {
      if (event.inputType.startsWith("history") && document.activeElement !== box)
        event.preventDefault();
    };
    box.onblur = () => this.draft.pause();
    box.ondrop = (event) => this.attachFrom(event, event.dataTransfer);
    box.onpaste = (event) => {
      // Word copies text with a picture of it.
      if (!event.clipboardData?.types.includes("text/rtf"))
        this.attachFrom(event, event.clipboardData);
    };
    const chooser = find(this.element, "input[type=file]", HTMLInputElement);
    chooser.onchange = () => {
      void this.attach([...(chooser.files ?? [])]);
      chooser.value = "";
    };
    enableControls(this.element);
    this.follow();
    void typesetting().then(() => this.showPreview());
  }

  follow(news = ""): void {
    this.draft.follow();
    if (this.text !== this.draft.text) {
      this.setText(this.draft.text);
      this.status.textContent = news;
    }
    this.showHistory();
    this.showPreview();
  }

  /** The pictures that the text still names. */
  async attachments(): Promise<Attachments | undefined> {
    const named = Object.entries(this.pictures).filter(([name]) => namesPicture(this.text, name));
    const found: [string, Attachments[string]][] = [];
    for (const [name, key] of named) {
      const [, kind = "", data] = (await getPhoto(key))?.match(/^data:(.*?);base64,(.*)/s) ?? [];
      if (data) found.push([name, { [kind]: data }]);
    }
    return found.length ? Object.fromEntries(found) : undefined;
  }

  private selectPlaceholder(): void {
    const { box, text } = this;
    const start = text.indexOf(PLACEHOLDER);
    const isUntouched = text === this.draft.original && box.selectionStart === box.selectionEnd;
    if (start >= 0 && isUntouched) box.setSelectionRange(start, start + PLACEHOLDER.length);
  }

  // Chromium's Ctrl+Z would go on undoing keys that were typed into the old text, and garble the new.
  // It forgets them when the box leaves the page.
  private setText(text: string): void {
    const { box } = this;
    const hadFocus = document.activeElement === box;
    box.value = text;
    box.parentElement?.insertBefore(box, box.nextSibling);
    if (hadFocus) box.focus({ preventScroll: true });
  }

  private showReplacement(): void {
    this.follow();
    this.neighbours.noteChange();
  }

  private showHistory(): void {
    labelUndo(this.buttons.undo, this.draft);
    this.history.update();
  }

  private saveEdit(pictures = this.pictures): void {
    this.status.textContent = savingReport(this.draft.save({ text: this.text, pictures }));
    this.showHistory();
    this.neighbours.noteChange();
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.showPreview(), PAUSE);
  }

  private attachFrom(event: Event, data: DataTransfer | null): void {
    if (!data?.files.length) return;
    event.preventDefault();
    void this.attach([...data.files]);
  }

  private async attach(files: File[]): Promise<void> {
    const faults = [];
    for (const file of files) {
      const address = await readPhotograph(file).catch(() => null);
      if (!address) {
        faults.push(`${file.name} is not a picture that this browser can read. Use JPEG or PNG.`);
        continue;
      }
      const key = photoKey(pageName, address);
      const name = `photo-${key.slice(-6)}.${address.match(/^data:image\/(\w+)/)?.[1]}`;
      this.insertLine(`![photograph](attachment:${name})`);
      this.saveEdit({ ...this.pictures, [name]: key });
      if (!(await setPhoto(key, address))) faults.push(`This browser will not keep ${file.name}.`);
    }
    if (faults.length) this.status.textContent = faults.join(" ");
    else if (this.status.textContent === savingReport(true))
      this.status.textContent = "Attached, and shown below.";
  }

  private insertLine(line: string): void {
    const { box, text } = this;
    if (text.includes(PLACEHOLDER)) box.value = text.replace(PLACEHOLDER, line);
    else if (document.activeElement === box)
      box.setRangeText(`\n\n${line}\n\n`, box.selectionEnd, box.selectionEnd, "end");
    else box.value = `${text.trimEnd()}\n\n${line}\n`;
  }

  private showPreview(): void {
    const state = JSON.stringify([this.text, this.pictures, Boolean(window.MathJax?.tex2svg)]);
    if (state === this.previewed) return;
    this.previewed = state;
    this.preview.hidden = this.text === this.draft.original;
    this.preview.replaceChildren(preview(this.text, (address) => this.imageAt(address)));
  }

  private imageAt(address: string): HTMLElement {
    const image = (src: string) => element("img", { alt: "Your photograph", src });
    if (address.startsWith("data:image/")) return image(address);
    const name = decoded(address.replace(/^attachment:/, ""));
    const [, key] = Object.entries(this.pictures).find(([each]) => decoded(each) === name) ?? [];
    const missing = element("em", {}, `[The picture ${name} is not in this answer. Attach it.]`);
    if (!key) return missing;
    const known = this.images.get(key);
    if (known) return known;
    const holder = element("span");
    this.images.set(key, holder);
    void getPhoto(key).then((src) => holder.append(src ? image(src) : missing));
    return holder;
  }
}
