// CodeMirror, set up for Python.
// The build downloads it, so only its types are imported. Its modules run when an editor is wanted.
import type { Extension } from "@codemirror/state";
import { required } from "../shared/dom";
import { tabIndents } from "./tab-key";

interface Packages {
  "@codemirror/commands": typeof import("@codemirror/commands");
  "@codemirror/language": typeof import("@codemirror/language");
  "@codemirror/legacy-modes": typeof import("@codemirror/legacy-modes/mode/python");
  "@codemirror/view": typeof import("@codemirror/view");
  "@lezer/highlight": typeof import("@lezer/highlight");
}

export interface EditorOptions {
  label: string;
  onChange(text: string): void;
  onRun(): void;
}

export interface Editor {
  text: string;
  focus(anchor: number, head: number): void;
}

export function makeEditor(parent: Element, text: string, options: EditorOptions): Editor {
  const { EditorView, keymap } = packageNamed("@codemirror/view");
  const { indentMore, indentLess } = packageNamed("@codemirror/commands");
  const run = () => {
    options.onRun();
    return true; // the key is used up
  };
  const view = new EditorView({
    parent,
    doc: text,
    extensions: [
      keymap.of(["Shift-Enter", "Mod-Enter"].map((key) => ({ key, run }))),
      keymap.of([
        {
          key: "Tab",
          run: (editor) => indents() && indentMore(editor),
          shift: (editor) => indents() && indentLess(editor),
        },
      ]),
      EditorView.contentAttributes.of({ "aria-label": options.label, tabindex: "0" }),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (docChanged) options.onChange(state.doc.toString());
      }),
      (sharedExtensions ??= pythonExtensions()),
    ],
  });
  const indents: () => boolean = tabIndents(view.dom, view.contentDOM);
  return {
    get text() {
      return view.state.doc.toString();
    },
    set text(insert) {
      view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } });
    },
    focus(anchor, head) {
      const within = (place: number) => Math.min(place, view.state.doc.length);
      view.dispatch({ selection: { anchor: within(anchor), head: within(head) } });
      view.focus();
    },
  };
}

let sharedExtensions: Extension | undefined;

function pythonExtensions(): Extension {
  const { EditorView, keymap, lineNumbers } = packageNamed("@codemirror/view");
  const { defaultKeymap, history, historyKeymap } = packageNamed("@codemirror/commands");
  const language = packageNamed("@codemirror/language");
  return [
    language.StreamLanguage.define(packageNamed("@codemirror/legacy-modes").python),
    language.syntaxHighlighting(packageNamed("@lezer/highlight").classHighlighter),
    language.indentUnit.of("    "),
    language.bracketMatching(),
    history(),
    lineNumbers(),
    keymap.of([...defaultKeymap, ...historyKeymap]),
    EditorView.lineWrapping,
  ];
}

const loaded = new Map<string, { exports: unknown }>();

function packageNamed<Name extends keyof Packages>(name: Name): Packages[Name] {
  return load(name) as Packages[Name];
}

function load(name: string): unknown {
  let module = loaded.get(name);
  if (!module) {
    module = { exports: {} };
    loaded.set(name, module);
    required(wrmc.modules?.[name], name)(module, module.exports, load);
  }
  return module.exports;
}
