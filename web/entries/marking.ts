// The page of wrmc mark. This gives its logic a real browser, and starts it.
import { Controller } from "../marking/controller";
import { listenToBoxes, listenToButtons, listenToKeys } from "../marking/view/controls";
import { listenToDialog } from "../marking/view/remark-dialog";
import { drawPage, makeScreen } from "../marking/view/screen";
import { listenToSearch } from "../marking/view/search-box";

const REFRESH_EVERY = 2000; // milliseconds

const controller: Controller = new Controller({
  token: new URLSearchParams(location.search).get("token") ?? "",
  fetch: (address, request) => fetch(address, request),
  storage: sessionStorage,
  reportError: (error) => reportError(error),
  clock: {
    now: () => Date.now(),
    after(milliseconds, action) {
      const timer = setTimeout(action, milliseconds);
      return () => clearTimeout(timer);
    },
  },
  screen: makeScreen(() => drawPage(controller)),
});

listenToKeys(controller);
listenToBoxes(controller);
listenToButtons(controller);
listenToDialog(controller);
listenToSearch(controller);
addEventListener("beforeunload", (event) => {
  if (controller.hasUnsaved) event.preventDefault();
});

void controller.refresh();
addEventListener("focus", () => controller.refresh());
setInterval(() => {
  // A hidden tab asks nothing, unless it still has edits to send.
  if (!document.hidden || controller.queue.outbox.length) void controller.refresh();
}, REFRESH_EVERY);
