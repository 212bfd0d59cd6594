import { expect, test } from "vitest";
import { testStore } from "../store/testing";
import { AllWork } from "./all-work";
import { pageStore, type PageStore } from "./page-store";

/** A browser that gives each page a store of its own. */
function newBrowser(hasRoomForPhotos = true) {
  const photos: Record<string, string> = {};
  const pages: Record<string, PageStore> = {};
  const newStore = () =>
    pageStore(testStore().store, {
      getPhoto: async (key) => photos[key],
      setPhoto: async (key, address) => hasRoomForPhotos && Boolean((photos[key] = address)),
    });
  const work = new AllWork({
    all: async () => Object.values(pages),
    of: async (_name, { page = "" }) => (pages[page] ??= newStore()),
  });
  return { work, pages, photos };
}

const FILE = {
  items: {
    "cell/a": { page: "one", text: "a" },
    "cell/b": { page: "two", text: "b", pictures: { x: "key" } },
  },
  photos: { key: "data:,X" },
};

test("a file goes into each page's store, and comes out the same, without histories", async () => {
  const { work, pages } = newBrowser();
  expect((await work.restore(FILE)).fates).toEqual({ "cell/a": "added", "cell/b": "added" });
  await work.restore({ items: { "cell/a": { page: "one", text: "a rival" } }, photos: {} });
  expect(Object.keys(pages)).toEqual(["one", "two"]);
  expect(await work.forFile()).toEqual(FILE);
});

test("a missing photograph is counted, and comes back although its answer is here", async () => {
  const { work, photos } = newBrowser();
  expect((await work.restore({ ...FILE, photos: {} })).missingPhotos).toBe(1);
  await work.restore(FILE);
  expect(photos).toEqual(FILE.photos);
  expect((await work.restore({ ...FILE, photos: {} })).missingPhotos).toBe(0);
});

test("an answer whose photograph finds no room replaces nothing", async () => {
  const { work } = newBrowser(false);
  expect((await work.restore(FILE)).fates).toEqual({ "cell/a": "added", "cell/b": "refused" });
  expect(Object.keys(await work.items())).toEqual(["cell/a"]);
});
