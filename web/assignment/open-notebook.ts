// "Open a notebook": puts a file's answers in place of the page's, which Undo brings back.
import type { Blocks } from "../cells/blocks";
import { python } from "../python/browser";
import { withLinks } from "../python/display";
import { enableControls, refuse } from "../shared/controls";
import { find, required } from "../shared/dom";
import { dataAddressOf, MEGABYTE } from "../shared/files";
import { pageName } from "../shared/page";
import { store } from "../store/browser";
import { deleteSparePhotos, setPhoto } from "../store/photos";
import { itemsOf, Versions, type OpenedNotebook } from "./versions";

type Reading = OpenedNotebook | { fault: string };

/** `released` is the text of the blank notebook. */
export function startOpenNotebook(blocks: Blocks, released: string): void {
  const panel = find(document, ".open-notebook");
  const chooser = find(panel, "input[type=file]", HTMLInputElement);
  const undo = find(panel, "[name=undo]");
  const status = find(panel, ".run-status");
  const versions = new Versions(store, pageName);

  function showWork() {
    blocks.follow();
    undo.hidden = !versions.canUndo;
  }

  async function take(notebook: OpenedNotebook) {
    const draftOf = (id: string) =>
      required(blocks.at(find(document, `#${CSS.escape(`cell-${id}`)}`)), id).draft;
    const { items, photos } = itemsOf(notebook, pageName, draftOf);
    const saving = [...photos].map(([key, address]) => setPhoto(key, address));
    versions.open(items);
    showWork();
    await Promise.all(saving);
  }

  chooser.onchange = async () => {
    const file = chooser.files?.[0];
    if (!file) return;
    panel.ariaBusy = "true";
    const reading = await read(file, released, status);
    chooser.value = "";
    if ("fault" in reading) {
      const reason = reading.fault.replace(/\.$/, "");
      refuse(status, `${file.name} was not opened, because ${reason}. Nothing here has changed.`);
    } else {
      await take(reading);
      status.textContent = `Opened ${file.name}. None of its code has been run.`;
      if (versions.canUndo) status.append(" It has replaced what was here.");
    }
    panel.ariaBusy = "false";
  };

  undo.onclick = () => {
    versions.undo();
    showWork();
    status.textContent = "Your earlier work is back.";
    if (versions.canUndo) status.append(" Press again to go through the other versions.");
    else chooser.focus();
  };

  undo.hidden = !versions.canUndo;
  enableControls(panel);
  deleteSparePhotos(pageName).catch(() => {}); // store/warning.ts speaks if one cannot be kept
}

// Python reads it with the grader's own code, so that the two agree.
async function read(file: File, released: string, status: HTMLElement): Promise<Reading> {
  if (file.size > 100 * MEGABYTE) return { fault: "it is over 100 MB" };
  const address = await dataAddressOf(file).catch(() => null);
  if (address === null) return { fault: "it could not be read" };
  const open = { released, file: address.split(";base64,")[1] ?? "" };
  let reading: Reading = { fault: "it is damaged" };
  return new Promise((resolve) =>
    python.ask({ open }, (kind, text) => {
      if (kind === "status") status.replaceChildren(...withLinks(text));
      else if (kind === "opened") reading = JSON.parse(text);
      else if (kind === "error") reading = { fault: `of an error. ${text}` };
      else if (kind === "done") resolve(reading);
    }),
  );
}
