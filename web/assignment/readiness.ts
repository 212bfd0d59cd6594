// Whether a notebook is ready to hand in, from what its check found.
import { MEGABYTE } from "../shared/files";

const MOST_BYTES = 25 * MEGABYTE; // that the grader takes

export interface Check {
  findings: string[];
  /** Why a cell could not be checked in the page, if one could not. */
  unchecked?: string;
  /** Whether it reached the end of the notebook. */
  isComplete: boolean;
  /** Whether the student pressed "Skip the check". */
  isSkipped?: boolean;
}

export interface Readiness {
  isReady: boolean;
  /** Whether it is unknown, since the check found no fault but did not cover everything. */
  isUnknown: boolean;
  remarks: string[];
  advice: string;
}

export function readiness(check: Check, bytes: number): Readiness {
  const { findings, unchecked, isComplete } = check;
  const isSkipped = !isComplete && check.isSkipped === true;
  const faults = [...findings];
  if (!isComplete && !isSkipped) faults.push("The check did not reach the end.");
  if (bytes > MOST_BYTES)
    faults.push("The file is over 25 MB, which the grader refuses. Take out some photographs.");
  const remarks = unchecked ? [unchecked, ...faults] : faults;

  let advice = "Ready to hand in. The hidden tests and the written answers are still to be judged.";
  if (isSkipped) {
    const found = faults.length ? "What it had found by then is above. " : "";
    advice = `You skipped the check, so it did not reach the end. ${found}The file holds all your work.`;
  } else if (faults.length) advice = "Put these right, and download it again.";
  else if (unchecked) advice = "No fault was found in the rest. To check it all, use Jupyter.";
  const isUnknown = (isSkipped || Boolean(unchecked)) && !faults.length;
  return { isReady: !remarks.length && !isSkipped, isUnknown, remarks, advice };
}
