// The page "My work": saving all that is stored to one file, and restoring it.
import { button, enableControls, refuse } from "../shared/controls";
import { dataOf, element, find, findAll } from "../shared/dom";
import { messageOf } from "../shared/errors";
import { MEGABYTE, saveFile } from "../shared/files";
import { onChangeElsewhere } from "../store/browser";
import type { Item } from "../store/items";
import { AllWork, type Clash } from "./all-work";
import { pageOf, showProgress, titleOf } from "./lists";
import { reportOn } from "./merge";
import { ownStore, separateStores } from "./page-stores";
import { gistOf, readWork, writeWork, type Work } from "./work-file";

export function startMyWork(): void {
  const panel = find(document, ".my-work");
  const save = find(panel, "[name=save]");
  const chooser = find(panel, "[name=restore]", HTMLInputElement);
  const status = find(panel, ".run-status");
  const clashList = find(panel, ".work-clashes");
  const addresses: Record<string, string> = JSON.parse(dataOf(panel, "pages"));
  const separate = separateStores(addresses);
  const work = new AllWork({
    all: async () => [ownStore, ...(await separate).values()],
    of: async (name, item) => (await separate).get(pageOf(name, item)) ?? ownStore,
  });
  const refresh = async () => showProgress(await work.items());

  async function restore(file: File) {
    if (file.size > 300 * MEGABYTE) throw new Error("it is over 300 MB");
    const saved = readWork(await file.text().catch(() => ""));
    const { tally, clashes } = await work.restore(saved);
    clashList.replaceChildren(...clashes.map((clash) => question(clash, saved)));
    const { words, isFault } = reportOn(file.name, tally);
    if (isFault) refuse(status, words);
    else status.textContent = words;
  }

  function question(clash: Clash, { photos }: Work): HTMLElement {
    const { name, mine, theirs } = clash;
    function close() {
      (box.nextElementSibling?.querySelector("button") ?? save).focus();
      box.remove();
      void refresh();
    }
    async function takeTheirs() {
      if (await work.takeTheirs(clash, photos)) close();
      else refuse(status, "This browser's storage is full, or was refused. Keep the file.");
    }
    const page = pageOf(name, theirs);
    const title = titleOf(name, theirs);
    const isListed = Object.hasOwn(addresses, page);
    const box = element(
      "fieldset",
      {},
      element("legend", {}, isListed ? element("a", { href: addresses[page] }, title) : title),
      version("In this browser", name, mine, button("Keep this", close)),
      version("In the file", name, theirs, button("Use the file's", takeTheirs)),
    );
    return box;
  }

  save.onclick = async () => {
    const now = new Date();
    const name = `wrmc-work-${now.toISOString().slice(0, 10)}.json`;
    saveFile(name, writeWork(await work.withPhotos(), now));
    status.textContent = `Your work is in ${name}, among your downloads.`;
  };

  chooser.onchange = async () => {
    const file = chooser.files?.[0];
    if (!file) return;
    panel.ariaBusy = "true";
    await restore(file).catch((error) => {
      const reason = messageOf(error);
      refuse(status, `${file.name} was not restored, because ${reason}. Nothing has changed.`);
    });
    chooser.value = "";
    await refresh();
    panel.ariaBusy = "false";
  };

  for (const row of findAll(panel, "[data-key]:has([type=checkbox])")) {
    const box = find(row, "[type=checkbox]", HTMLInputElement);
    const name = dataOf(row, "key");
    box.onchange = async () => {
      const tick = { page: pageOf(name, {}), done: box.checked, at: Date.now() };
      if (!(await work.put(name, tick))) refuse(status, "This browser will not keep that.");
      void refresh();
    };
  }

  onChangeElsewhere(refresh);
  // With a store for each page, no event tells of a change in another tab.
  document.addEventListener("visibilitychange", () => document.hidden || refresh());
  refresh().then(
    () => {
      enableControls(panel);
      panel.ariaBusy = "false";
    },
    (error) =>
      refuse(status, `Your work could not be gathered: ${messageOf(error)} Reload this page.`),
  );
}

function version(where: string, name: string, item: Item, choose: HTMLElement): HTMLElement {
  const when = item.at ? `, ${new Date(item.at).toLocaleString()}` : "";
  return element("div", {}, `${where}${when}`, element("pre", {}, gistOf(name, item)), choose);
}
