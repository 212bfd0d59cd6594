// A page that "My work" has opened in a hidden frame.
import { serveStoreToParent } from "../my-work/frames";

serveStoreToParent();
