// The search page: passages that hold every word asked for, each with a link that opens at it.
{
  const { element, passages } = wrmc;
  const FIRST = 3; // passages of a page that show at once
  const REACH = 90; // characters on each side of the word
  const query = new URLSearchParams(location.search).get("q") ?? "";
  const patterns = wrmc.wordPatterns(query);
  const holds = (text) => patterns.filter((pattern) => pattern.test(wrmc.folded(text))).length;

  function excerpt(text) {
    const [[start]] = wrmc.wordsIn(text, patterns);
    const from = start > REACH ? text.indexOf(" ", start - REACH) + 1 : 0;
    const begin = from <= start ? from : start;
    const end = text.indexOf(" ", start + 2 * REACH);
    const part = `${begin ? "… " : ""}${text.slice(begin, end < 0 ? undefined : end)}${end < 0 ? "" : " …"}`;
    const nodes = [];
    let done = 0;
    for (const [first, last] of wrmc.wordsIn(part, patterns)) {
      nodes.push(part.slice(done, first), element("mark", {}, part.slice(first, last)));
      done = last;
    }
    return [...nodes, part.slice(done)];
  }

  // A page's passages with at least this many of the words. Headings come first.
  function matches(page, least) {
    let section;
    const found = passages[page].flatMap(([anchor, text, isHeading]) => {
      if (isHeading) section = text;
      return holds(text) >= least ? [{ anchor, text, isHeading, section }] : [];
    });
    const title = passages[page][0]?.[1];
    return { page, title, found: found.sort((a, b) => b.isHeading - a.isHeading) };
  }

  function result({ page, title, found }) {
    const address = ({ anchor }) =>
      `${page}.html?${new URLSearchParams({ find: query })}#${anchor}`;
    const item = (each) =>
      element(
        "li",
        {},
        element("a", { href: address(each) }, each.section ?? title),
        element("p", {}, ...excerpt(each.text)),
      );
    const list = (some) => element("ul", {}, ...some.map(item));
    const more = element(
      "details",
      {},
      element("summary", {}, `${found.length - FIRST} more on this page`),
      list(found.slice(FIRST)),
    );
    return element(
      "section",
      {},
      element("h2", {}, title),
      list(found.slice(0, FIRST)),
      found.length > FIRST ? more : "",
    );
  }

  const search = (least) =>
    Object.keys(passages)
      .map((page) => matches(page, least))
      .filter(({ found }) => found.length)
      .sort(
        (a, b) => b.found[0].isHeading - a.found[0].isHeading || b.found.length - a.found.length,
      );

  for (const input of document.querySelectorAll("input[name=q]")) input.value = query;
  if (patterns.length) {
    const exact = search(patterns.length);
    const pages = exact.length ? exact : search(Math.max(1, patterns.length - 1));
    const count = pages.reduce((sum, { found }) => sum + found.length, 0);
    let words = `${count} ${count === 1 ? "passage holds" : "passages hold"} “${query}”.`;
    if (!exact.length)
      words = count
        ? "No passage has all those words. These have most."
        : `Nothing was found for “${query}”.`;
    document
      .getElementById("search-results")
      .append(element("p", { role: "status" }, words), ...pages.map(result));
  }
}
