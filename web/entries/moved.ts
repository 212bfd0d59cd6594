// Follows a link to something that has left this page. The query holds a figure's sliders.

type Destinations = Record<string, [page: string, anchor: string]>;

const listed: Destinations = JSON.parse(document.currentScript?.dataset.moved ?? "{}");
const destinations = new Map(Object.entries(listed));

function follow(): void {
  const [page, anchor] = destinations.get(location.hash.slice(1)) ?? [];
  if (page) location.replace(`${page}${location.search}#${anchor}`);
}

addEventListener("hashchange", follow);
follow();
