// What a reader's stored answer to a prediction means on the page as it is now.
import { plainWords, type Item } from "../store/items";

/**
 * Returns the number of the reader's choice, or 0, and the heading of the explanation.
 * A choice is stored by its words, which outlast a change of order. `answer` counts from 1.
 */
export function judgeChoice(item: Item | null, choices: string[], answer: number) {
  if (!item) return { number: 0, heading: "Explanation (make your prediction first)" };
  if (!item.choice) return { number: 0, heading: "Explanation" };
  const words = plainWords(item.choice);
  const number = choices.indexOf(words) + 1;
  if (!number) return { number, heading: `Explanation: you chose “${words}”` };
  const verdict = number === answer ? "rightly" : "but read on";
  return { number, heading: `Explanation: you chose ${number}, ${verdict}` };
}
