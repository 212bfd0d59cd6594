// A page that is made from a notebook.
import { Blocks } from "../cells/blocks";
import { withPageWork } from "../cells/page-work";
import { offerLecture } from "../lecture/present";
import { startDownloads } from "../reading/downloads";
import { READING } from "../reading/features";
import { startEach } from "../shared/page";
import { warnOfUnsavedWork } from "../store/warning";

// A site that was built without Python has no cells that run.
const blocks = document.querySelector("[data-runnable]") ? new Blocks() : undefined;
const hasLecture = document.currentScript?.hasAttribute("data-lecture");

startEach(...READING, () => startDownloads((notebook) => withPageWork(notebook, blocks)));
if (blocks)
  startEach(
    () => blocks.start(),
    () => warnOfUnsavedWork("chapter"),
  );
if (hasLecture) startEach(offerLecture);
