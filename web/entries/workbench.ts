import { startWorkbench } from "../workbench/page";
import { startDownloads } from "../reading/downloads";
import { READING } from "../reading/features";
import { startEach } from "../shared/page";

startEach(...READING, startDownloads, startWorkbench);
