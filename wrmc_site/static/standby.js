// Until it is used, a cell's printed code stands in for its editor, which is slow to make.
// The two act as one: the editor takes over the focus and the selection.
wrmc.standby = ({ printed, label, makeEditor }) => {
  let editor, isPressed;

  function offset(node, place) {
    if (!printed.contains(node)) return 0;
    const before = new Range();
    before.setStart(printed, 0);
    before.setEnd(node, place);
    return before.toString().length;
  }

  function wake() {
    if (editor) return editor;
    const hadFocus = document.activeElement === printed;
    const { anchorNode, anchorOffset, focusNode, focusOffset } = getSelection();
    const selection = [offset(anchorNode, anchorOffset), offset(focusNode, focusOffset)];
    editor = makeEditor();
    if (hadFocus) editor.focus(...selection);
    for (const name of ["contenteditable", "role", "aria-label", "aria-multiline"])
      printed.removeAttribute(name);
    return editor;
  }

  Object.assign(printed, { contentEditable: "true", spellcheck: false, autocapitalize: "off" });
  Object.assign(printed, { role: "textbox", ariaLabel: label, ariaMultiLine: "true" });
  // A drag must end before the code under it is replaced.
  printed.onmousedown = () => {
    isPressed = true;
    addEventListener("mouseup", wake, { once: true });
  };
  printed.onfocus = () => isPressed || queueMicrotask(wake);
  printed.onbeforeinput = (event) => (event.preventDefault(), wake());

  return {
    wake,
    get editor() {
      return editor;
    },
  };
};
