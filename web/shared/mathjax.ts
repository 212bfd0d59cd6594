// MathJax is on an assignment's page, and on every page of a book that was built without Node.

declare global {
  var MathJax:
    | {
        startup?: { promise?: Promise<void> };
        tex2svg?: (tex: string, options: { display: boolean }) => HTMLElement;
        texReset(): void;
      }
    | undefined;
}

/** Typesetting moves the page, so whatever measures or scrolls it must wait for this. */
export async function typesetting(): Promise<void> {
  await window.MathJax?.startup?.promise;
}
