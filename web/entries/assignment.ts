// An assignment that can be done in its page.
import { startHandIn } from "../assignment/hand-in";
import { startOpenNotebook } from "../assignment/open-notebook";
import { Written } from "../assignment/written";
import { Blocks } from "../cells/blocks";
import { startDownloads } from "../reading/downloads";
import { READING } from "../reading/features";
import { required } from "../shared/dom";
import { startEach } from "../shared/page";
import { warnOfUnsavedWork } from "../store/warning";

const blocks = new Blocks(Written);
const released = () => required(wrmc.notebook, "its notebook");

startEach(
  ...READING,
  startDownloads,
  () => blocks.start(),
  () => startOpenNotebook(blocks, released()),
  () => startHandIn(blocks, released()),
  () => warnOfUnsavedWork("assignment"),
);
