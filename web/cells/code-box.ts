// A cell's code. An editor is slow to make, so until one is needed the printed code stands in for it.
// The two act as one: the editor takes over the focus and the selection.
import { find } from "../shared/dom";
import { makeEditor, type Editor, type EditorOptions } from "./editor";

export class CodeBox {
  /** The book's code. */
  readonly original: string;
  private readonly frame: HTMLElement;
  private readonly printed: HTMLElement;
  private readonly highlighted: Node[];
  private current: string;
  private options: EditorOptions | undefined;
  private editor: Editor | undefined;

  constructor(block: HTMLElement) {
    this.frame = find(block, ".cell_input");
    this.printed = find(this.frame, "pre");
    this.highlighted = [...this.printed.childNodes];
    this.original = this.current = this.printed.textContent.replace(/\n$/, "");
  }

  get text(): string {
    return this.current;
  }

  set text(text: string) {
    this.current = text;
    if (this.editor && this.editor.text !== text) this.editor.text = text;
    // The printed code is kept current, since it is what goes on paper.
    if (text === this.original) this.printed.replaceChildren(...this.highlighted);
    else this.printed.textContent = text;
  }

  /** `onChange` hears only of what the reader types. */
  allowEditing({ label, onChange, onRun }: EditorOptions): void {
    const onEditorChange = (text: string) => {
      if (text === this.text) return;
      this.text = text;
      onChange(text);
    };
    this.options = { label, onChange: onEditorChange, onRun };

    const { printed } = this;
    Object.assign(printed, { contentEditable: "true", spellcheck: false, autocapitalize: "off" });
    Object.assign(printed, { role: "textbox", ariaLabel: label, ariaMultiLine: "true" });
    const open = () => this.openEditor();
    let isPressed = false;
    // A drag must end before the code under it is replaced.
    printed.onmousedown = () => {
      isPressed = true;
      addEventListener("mouseup", open, { once: true });
    };
    printed.onfocus = () => {
      if (!isPressed) queueMicrotask(open);
    };
    printed.onbeforeinput = (event) => {
      event.preventDefault();
      open();
    };
  }

  openEditor(): void {
    if (this.editor || !this.options) return;
    const hadFocus = document.activeElement === this.printed;
    const selection = getSelection();
    const anchor = this.offsetOf(selection?.anchorNode, selection?.anchorOffset);
    const head = this.offsetOf(selection?.focusNode, selection?.focusOffset);
    this.editor = makeEditor(this.frame, this.text, this.options);
    if (hadFocus) this.editor.focus(anchor, head);
    for (const name of ["contenteditable", "role", "aria-label", "aria-multiline"])
      this.printed.removeAttribute(name);
  }

  /** How many characters of the printed code come before this end of a selection. */
  private offsetOf(node: Node | null | undefined, place = 0): number {
    if (!node || !this.printed.contains(node)) return 0;
    const before = new Range();
    before.setStart(this.printed, 0);
    before.setEnd(node, place);
    return before.toString().length;
  }
}
