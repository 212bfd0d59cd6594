// Follows a link to something that has left this page. The query holds a figure's sliders.
{
  const moved = new Map(Object.entries(JSON.parse(document.currentScript.dataset.moved)));
  const follow = () => {
    const [page, anchor] = moved.get(location.hash.slice(1)) ?? [];
    if (page) location.replace(`${page}${location.search}#${anchor}`);
  };
  addEventListener("hashchange", follow);
  follow();
}
