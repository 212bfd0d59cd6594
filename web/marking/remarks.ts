// A shared remark: words and a deduction, which any answer to its question may be given.

export interface Remark {
  id: string;
  question: string;
  /** The letter that applies it. */
  key: string;
  words: string;
  /** Below zero, it gives marks back. */
  deduction: number;
  deleted: boolean;
  /** As a student reads the deduction, such as "−1". It is empty for none. */
  cost: string;
  /** The words, as markup. */
  typeset: string;
}

/** A remark as it is typed. The server reads the deduction. */
export interface RemarkChange {
  question: string;
  words: string;
  deduction: string;
  deleted: boolean;
}

export const deductionText = ({ deduction }: Remark) =>
  deduction < 0 ? `+${-deduction}` : `${deduction}`;

/** The change that would leave a remark just as this one is. */
export const asChange = (remark: Remark): RemarkChange => ({
  ...remark,
  deduction: deductionText(remark),
});

type Typed = Pick<RemarkChange, "words" | "deduction">;

/** A box that the marker has left alone must not undo what another tab did to the remark. */
export function caughtUp(typed: Typed, opened: Remark, latest: Remark): Typed {
  return {
    words: typed.words === opened.words ? latest.words : typed.words,
    deduction: typed.deduction === deductionText(opened) ? deductionText(latest) : typed.deduction,
  };
}
