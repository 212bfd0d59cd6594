// A page on which nothing runs, such as an appendix.
import { startDownloads } from "../reading/downloads";
import { READING } from "../reading/features";
import { startEach } from "../shared/page";

startEach(...READING, startDownloads);
