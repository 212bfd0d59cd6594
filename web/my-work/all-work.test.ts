import { expect, test } from "vitest";
import type { Items } from "../store/items";
import { AllWork } from "./all-work";
import type { PageStore } from "./page-stores";

/** A browser that gives each page a store of its own, and has no room for what `refuses` matches. */
function browserWith(pages: Record<string, Items>, refuses = /^$/) {
  const photos: Record<string, string> = {};
  function keep<T>(place: Record<string, T>, name: string, value: T) {
    if (!refuses.test(name)) place[name] = value;
    return !refuses.test(name);
  }
  const storeOf = (page: string): PageStore => ({
    items: async () => ({ ...pages[page] }),
    setItem: async (name, item) => keep((pages[page] ??= {}), name, item),
    getPhoto: async (key) => photos[key],
    setPhoto: async (key, address) => keep(photos, key, address),
  });
  const work = new AllWork({
    all: async () => Object.keys(pages).map(storeOf),
    of: async (_name, { page = "" }) => storeOf(page),
  });
  return { work, pages, photos };
}

const edit = (text: string, at: number) => ({ page: "one", text, at });
const fileOf = (items: Items) => ({ items, photos: {} });
const PHOTOGRAPHED = {
  items: { "cell/a": edit("a", 1), "cell/b": { page: "two", text: "b", pictures: { x: "key" } } },
  photos: { key: "data:,X" },
};

test("a file goes into each page's store, comes out the same, and changes nothing again", async () => {
  const { work, pages } = browserWith({});
  expect((await work.restore(PHOTOGRAPHED)).tally).toMatchObject({ restored: 2, refused: 0 });
  expect(Object.keys(pages)).toEqual(["one", "two"]);
  expect(await work.withPhotos()).toEqual(PHOTOGRAPHED);
  expect(await work.restore(PHOTOGRAPHED)).toMatchObject({ tally: { restored: 0 }, clashes: [] });
});

test("a lost photograph comes back, although its answer is here already", async () => {
  const { work, photos } = browserWith({ two: { "cell/b": PHOTOGRAPHED.items["cell/b"] } });
  await work.restore(PHOTOGRAPHED);
  expect(photos).toEqual(PHOTOGRAPHED.photos);
});

test("text that is replaced is kept for Undo, and stays if there is no room for that", async () => {
  const newer = fileOf({ "cell/a": edit("newer", 2) });
  const roomy = browserWith({ one: { "cell/a": edit("mine", 1) } });
  await roomy.work.restore(newer);
  expect(roomy.pages.one).toEqual({ ...newer.items, "erased/cell/a": edit("mine", 1) });
  expect(await roomy.work.items()).toEqual(newer.items);

  const full = browserWith({ one: { "cell/a": edit("mine", 1) } }, /^erased/);
  expect((await full.work.restore(newer)).tally).toMatchObject({ restored: 0, refused: 1 });
  expect(full.pages.one).toEqual({ "cell/a": edit("mine", 1) });
});

test("a clash changes nothing until it is settled, and then keeps what was typed since", async () => {
  const { work, pages } = browserWith({ one: { "cell/a": edit("mine", 2) } });
  const { clashes } = await work.restore(fileOf({ "cell/a": edit("older", 1) }));
  expect(pages.one).toEqual({ "cell/a": edit("mine", 2) });
  await work.put("cell/a", edit("typed since", 3));
  for (const clash of clashes) await work.takeTheirs(clash, {});
  expect(pages.one).toMatchObject({
    "cell/a": { text: "older" },
    "erased/cell/a": { text: "typed since" },
  });
});

test("a photograph that is refused or missing is counted", async () => {
  const { work } = browserWith({}, /^key$/);
  expect((await work.restore(PHOTOGRAPHED)).tally).toMatchObject({ refused: 1, missingPhotos: 0 });
  expect((await work.restore(fileOf(PHOTOGRAPHED.items))).tally.missingPhotos).toBe(1);
});
