import { startMyWork } from "../my-work/page";
import { startDownloads } from "../reading/downloads";
import { READING } from "../reading/features";
import { startEach } from "../shared/page";
import { warnOfUnsavedWork } from "../store/warning";

startEach(...READING, startDownloads, startMyWork, () => warnOfUnsavedWork("my-work"));
