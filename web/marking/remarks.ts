// A shared remark: words and a deduction, which any answer to its question may be given.
import type { Edit } from "./edits";

export interface Remark {
  id: string;
  question: string;
  /** The letter that applies it. */
  key: string;
  words: string;
  /** Below zero, it gives marks back. */
  deduction: number;
  deleted: boolean;
  /** Whether the marker chose to show its words on class.html. */
  public: boolean;
  /** As a student reads the deduction, such as "−1". It is empty for none. */
  cost: string;
  /** The words, as markup. */
  typeset: string;
}

/** A remark as it is typed. The server reads the deduction. */
export interface TypedRemark {
  words: string;
  deduction: string;
  public: boolean;
}

export interface RemarkChange extends TypedRemark {
  /** The page names a new remark, so that one which is sent twice is made once. */
  id: string;
  question: string;
  deleted: boolean;
}

/** What is in the dialog. */
export interface RemarkDraft {
  id: string;
  /** Names the answer that was shown when the dialog was opened. */
  begunAt: Edit;
  /** The remark that is being changed, unless this is a new one. */
  old: Remark | null;
  typed: TypedRemark;
}

export const deductionText = ({ deduction }: Remark) =>
  deduction < 0 ? `+${-deduction}` : `${deduction}`;

/** The change that would leave a remark just as this one is. */
export const asChange = (remark: Remark): RemarkChange => ({
  ...remark,
  deduction: deductionText(remark),
});

/** A box that the marker has left alone must not undo what another tab did to the remark. */
export function caughtUp(typed: TypedRemark, opened: Remark, latest: Remark): TypedRemark {
  return {
    words: typed.words === opened.words ? latest.words : typed.words,
    deduction: typed.deduction === deductionText(opened) ? deductionText(latest) : typed.deduction,
    public: typed.public === opened.public ? latest.public : typed.public,
  };
}
