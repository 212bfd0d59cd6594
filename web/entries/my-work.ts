import { startMyWork } from "../my-work/page";
import { startDownloads } from "../reading/downloads";
import { READING } from "../reading/features";
import { startEach } from "../shared/page";

startEach(...READING, startDownloads, startMyWork);
