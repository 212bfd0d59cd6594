// The stored text of one block, and the version that it last replaced.
import { isText, type Item, type TextItem } from "./items";
import type { Store } from "./store";

export class Draft {
  /** `original` is the book's text. That of a cell which the reader added is empty. */
  constructor(
    private readonly store: Store,
    private readonly page: string,
    readonly key: string,
    readonly original: string,
  ) {}

  get isOwn(): boolean {
    return this.key.startsWith("own/");
  }

  get item(): TextItem | null {
    const item = this.store.get(this.key);
    if (!isText(item)) return null;
    // A verdict on the book's own code says nothing of a later edition's.
    const isOfEarlierEdition = item.text === item.original && item.text !== this.original;
    return isOfEarlierEdition ? null : item;
  }

  get text(): string {
    return this.item?.text ?? this.original;
  }

  /** What Undo would bring back. */
  get erased(): TextItem | null {
    const item = this.store.get(`erased/${this.key}`);
    return isText(item) && item.text !== this.text ? item : null;
  }

  /** Tells whether it will outlast a reload. A verdict that is not among the fields is dropped. */
  save(fields: TextItem): boolean {
    if (!this.isOwn && fields.text === this.original && !fields.verdict) {
      this.store.remove(this.key);
      return true;
    }
    const { after, order, type, pictures } = this.item ?? {};
    const kept = { after, order, type, pictures, page: this.page, original: this.original };
    return this.store.set(this.key, { ...kept, ...fields, at: Date.now() });
  }

  /** Puts an item, or else the book's text, in the place of this one, which Undo can bring back. */
  replace(next: Item | null): void {
    const { item } = this;
    if (item && item.text !== this.original) this.store.set(`erased/${this.key}`, item);
    if (next) this.store.set(this.key, { ...next, at: Date.now() });
    else this.store.remove(this.key);
  }
}
