// The page's one global. From a folder, a page can load nothing but scripts, so the build writes its
// data as scripts that fill in this object. Our own modules share nothing through it.

/** An anchor in a page, the text there, and whether it is a heading. */
export type Passage = [anchor: string, text: string, isHeading: boolean];
export type CommonJsModule = (
  module: { exports: unknown },
  exports: unknown,
  require: (name: string) => unknown,
) => void;

export interface Generated {
  /** Python, NumPy and wrmc, from pyodide.js and package.js: gzip in base64, by file name. */
  files: Record<string, string>;
  /** The source of the worker that runs Python, from package.js. */
  worker?: string;
  /** CodeMirror's packages, from codemirror.js. */
  modules?: Record<string, CommonJsModule>;
  /** A notebook's text, from NAME.ipynb.js. */
  notebook?: string;
  /** The search index, by page, from passages.js. */
  passages?: Record<string, Passage[]>;
}

declare global {
  var wrmc: Generated;
}
