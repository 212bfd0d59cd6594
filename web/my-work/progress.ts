// What "My work" says of each exercise, prediction and assignment, from the stored items.
import { counted } from "../shared/words";
import { isEdit, plainWords, type Item, type Items } from "../store/items";
import { kindOf } from "./work-file";

/** One thing that a reader can do. */
export interface Task {
  /** The name of its item. */
  key: string;
  page: string;
  /** For an assignment: the names of its answers' items. */
  answers?: string[];
}

export interface Progress {
  isDone: boolean;
  words: string;
}

export function progressOf(task: Task, items: Items): Progress {
  const item = items[task.key];
  switch (kindOf(task.key)) {
    case "cell":
      return ofExercise(item);
    case "prediction":
      return ofPrediction(item);
    case "download":
      return ofAssignment(task, items);
    default:
      return { isDone: item?.done === true, words: "" };
  }
}

/** Sums up one page. Its edits to cells that are not among the tasks are counted too. */
export function tallyOf(page: string, tasks: Task[], items: Items): string {
  const listed = new Set(tasks.map(({ key }) => key));
  const kindsOfOthers = Object.entries(items)
    .filter(([name, item]) => item.page === page && item.text && isEdit(item) && !listed.has(name))
    .map(([name]) => kindOf(name));
  const edited = kindsOfOthers.filter((kind) => kind === "cell").length;
  const own = kindsOfOthers.filter((kind) => kind === "own").length;
  const done = tasks.filter((task) => progressOf(task, items).isDone).length;

  const parts = [`${done} of ${tasks.length} done`];
  if (edited) parts.push(`${counted(edited, "cell")} edited`);
  if (own) parts.push(`${counted(own, "cell")} of your own`);
  return parts.join("; ");
}

function ofExercise(item: Item | undefined): Progress {
  if (item?.verdict === "right") return { isDone: true, words: "Right" };
  if (item?.verdict) return { isDone: false, words: "Not yet right" };
  return { isDone: false, words: isEdit(item) ? "Begun" : "" };
}

function ofPrediction(item: Item | undefined): Progress {
  if (item?.choice) return { isDone: true, words: `You chose: ${plainWords(item.choice)}` };
  return { isDone: false, words: item ? "Skipped" : "" };
}

function ofAssignment({ key, page, answers = [] }: Task, items: Items): Progress {
  const answered = answers.filter((name) => isEdit(items[name])).length;
  const parts = answered ? [`${answered} of ${answers.length} answered`] : [];
  const download = items[key];
  if (!download) return { isDone: false, words: parts.join("") };

  const hasChanged = Object.values(items).some(
    (item) => item.page === page && isEdit(item) && Number(item.at) > Number(download.at),
  );
  if (hasChanged) parts.push("changed since it was downloaded");
  else if (download.ready) parts.push("downloaded, and ready to hand in");
  else parts.push("downloaded, but not ready");
  return { isDone: !hasChanged && Boolean(download.ready), words: parts.join("; ") };
}
