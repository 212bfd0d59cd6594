// The requests that wrmc_grader/marking/server.py answers, and what its failures mean.
import type { Edit } from "./edits";
import type { Given } from "./given";
import type { People, Work } from "./people";
import type { Remark, RemarkChange } from "./remarks";

export const STOPPED = "wrmc mark has stopped. Start it again, and this page will carry on.";
export const OTHER_SERVER = "Another wrmc mark has this address now. Start this folder's again.";

/** What marks.csv holds for one answer. */
export interface Entry {
  given: Given;
  /** The mark that the server works out from `given`. */
  worth: number | null;
  /** The comment, as markup. */
  typeset: string;
  /** Whether it was given for earlier work. */
  stale: boolean;
}

/** All the marks. The server sends them with every reply. */
export interface State {
  /** Of the `People` that they belong to. */
  version: string;
  /** By the student's id, and then by the question's name. */
  entries: Record<string, Record<string, Entry>>;
  remarks: Remark[];
  notes: string[];
  warning: string;
  /** Says so if upload/ is older than the marks. */
  upload: string;
}

export type Fetch = (
  address: string,
  request?: { method: "POST"; body: string },
) => Promise<Pick<Response, "ok" | "status" | "json">>;

/** The server will never take this as it stands. Any other error is worth another try. */
export class Refusal extends Error {}

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : `${error}`);

export class Server {
  constructor(
    private readonly fetch: Fetch,
    private readonly token: string,
  ) {}

  address(path: string) {
    return `/${path}?token=${this.token}`;
  }

  people() {
    return this.ask<People>("class");
  }

  work(path: string) {
    return this.ask<Work>(path);
  }

  state() {
    return this.ask<State>("entries");
  }

  /** What was `saved` differs from the edit if the server merged it with another. */
  saveEdit(edit: Edit) {
    return this.ask<State & { saved: { old: Given; new: Given } }>("entries", edit);
  }

  /** `count` is how many answers the marker was told that it is on. `saved` is its id. */
  saveRemark(old: Remark | null, change: RemarkChange, count: number) {
    return this.ask<State & { saved: string }>("remarks", { ...change, old, count });
  }

  dismissNotes(notes: string[]) {
    return this.ask<State>("notes", { notes });
  }

  private async ask<Reply>(path: string, sent?: object): Promise<Reply> {
    const response = await this.fetch(
      this.address(path),
      sent && { method: "POST", body: JSON.stringify(sent) },
    ).catch(() => undefined);
    if (response?.status === 403) throw new Error(OTHER_SERVER);
    const reply: unknown = await response?.json().catch(() => undefined);
    if (!response || !reply) throw new Error(STOPPED);
    if (response.ok) return reply as Reply;
    const { error } = reply as { error?: string };
    throw [400, 409].includes(response.status) ? new Refusal(error) : new Error(error);
  }
}
