// What every page has. Each feature looks for its own markup, and does nothing if there is none.
import { showFoundWords } from "../search/found";
import { closeContentsOnChoice } from "./contents";
import { startFigures } from "./figures";
import { startFormulas } from "./formulas";
import { startPredictions } from "./predictions";
import { startScrolling } from "./scrolling";
import { startTicks } from "./ticks";

export const READING = [
  startScrolling,
  closeContentsOnChoice,
  startFigures,
  startTicks,
  startPredictions,
  showFoundWords,
  startFormulas,
];
