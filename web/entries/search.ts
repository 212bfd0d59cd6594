import { startSearch } from "../search/page";
import { startDownloads } from "../reading/downloads";
import { READING } from "../reading/features";
import { startEach } from "../shared/page";

startEach(...READING, startDownloads, startSearch);
