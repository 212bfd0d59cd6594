import { expect, test } from "vitest";
import { orderBelow, ownCellsOf } from "./own-cells";
import { testStore } from "./testing";

test("a page's own cells come in their order", () => {
  const { store } = testStore();
  store.set("own/late", { page: "page", text: "", order: 10 });
  store.set("own/early", { page: "page", text: "", order: 9 });
  store.set("own/elsewhere", { page: "other", text: "", order: 0 });
  expect(ownCellsOf(store, "page").map(({ id }) => id)).toEqual(["early", "late"]);
});

test("a new cell goes straight under the one that it was added to", () => {
  const orders: number[] = [];
  // -1 stands for the book's own block.
  for (const under of [-1, 0, 0, -1, 3, 1, 1, 2]) {
    orders.splice(under + 1, 0, orderBelow(orders[under], orders));
    expect([...new Set(orders)].sort((a, b) => a - b)).toEqual(orders);
  }
});
