// CodeMirror, set up for Python. Tab leaves it, so that it cannot trap the keyboard.
{
  const loaded = {};
  const require = (name) => {
    if (!loaded[name])
      wrmc.modules[name]((loaded[name] = { exports: {} }), loaded[name].exports, require);
    return loaded[name].exports;
  };
  // The modules run only when a first editor is wanted.
  let kit;
  function load() {
    const { EditorView, keymap, lineNumbers } = require("@codemirror/view");
    const {
      StreamLanguage,
      bracketMatching,
      indentUnit,
      syntaxHighlighting,
    } = require("@codemirror/language");
    const { defaultKeymap, history, historyKeymap } = require("@codemirror/commands");
    const shared = [
      StreamLanguage.define(require("@codemirror/legacy-modes").python),
      syntaxHighlighting(require("@lezer/highlight").classHighlighter),
      indentUnit.of("    "),
      bracketMatching(),
      history(),
      lineNumbers(),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      EditorView.lineWrapping,
    ];

    return { EditorView, keymap, shared };
  }

  wrmc.editor = ({ parent, text, label, onChange, onRun }) => {
    const { EditorView, keymap, shared } = (kit ??= load());
    const run = () => (onRun(), true);
    const view = new EditorView({
      parent,
      doc: text,
      extensions: [
        keymap.of(["Shift-Enter", "Mod-Enter"].map((key) => ({ key, run }))),
        EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
        EditorView.updateListener.of((update) => update.docChanged && onChange()),
        shared,
      ],
    });
    return {
      focus(...ends) {
        const [anchor, head] = ends.map((end) => Math.min(end, view.state.doc.length));
        view.dispatch({ selection: { anchor, head } });
        view.focus();
      },
      get text() {
        return view.state.doc.toString();
      },
      set text(insert) {
        view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } });
      },
    };
  };
}
