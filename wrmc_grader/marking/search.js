// Finds students by name or id. Each is shown with their ids, which tell namesakes apart.
{
  const { button, element, marks, part } = wrmc;
  const [search, found] = [part("search"), part("found")];
  const MOST = 30;

  // These letters are not made of a plain one and an accent.
  const STAND_INS = { ø: "o", ł: "l", đ: "d", ı: "i", ß: "ss", æ: "ae", œ: "oe" };
  const plain = (text) =>
    [...text.toLowerCase().normalize("NFKD")]
      .map((letter) => STAND_INS[letter] ?? letter)
      .join("")
      .replace(/[\p{M}'’]/gu, "");
  const idsOf = (who) => [...new Set([who.label, ...(who.ids ?? [])])];

  // Whoever has the very id comes first, since ab1 is also part of ab12.
  function matches(people, sought) {
    const words = sought.split(/[\s,]+/);
    const all = people.filter((who) => {
      const known = plain([who.name, ...idsOf(who)].join(" "));
      return words.every((word) => known.includes(word));
    });
    const isExact = (who) => idsOf(who).map(plain).includes(sought);
    const exact = all.filter(isExact);
    return { list: [...exact, ...all.filter((who) => !isExact(who))], exact };
  }

  function choose(who) {
    search.value = "";
    found.hidden = true;
    wrmc.go(who, wrmc.place()[1]);
  }

  function show() {
    const sought = plain(search.value).trim();
    const { list, exact } = matches(marks.people.students, sought);
    const absent = matches(marks.people.absent ?? [], sought).list;
    const about = (who) => [who.name, element("small", {}, idsOf(who).join(" · "))];
    const lines = [
      ...list.map((who) => button(() => choose(who), ...about(who))),
      ...absent.map((who) => element("p", {}, "Handed in nothing: ", ...about(who))),
    ];
    const more = lines.length > MOST ? `${lines.length - MOST} more. Type more of the name.` : "";
    const last = lines.length ? more : "Nobody has that name or id.";
    found.replaceChildren(...lines.slice(0, MOST), ...(last ? [element("p", {}, last)] : []));
    found.hidden = !sought;
    return [exact, absent.length ? [] : list].find((some) => some.length === 1)?.[0];
  }

  search.oninput = search.onfocus = show;
  // The focus stays in the box, or the list would close before a click had landed.
  found.onmousedown = (event) => event.preventDefault();
  part("finder").addEventListener("focusout", ({ relatedTarget }) => {
    found.hidden ||= !part("finder").contains(relatedTarget);
  });
  part("finder").onkeydown = (event) => {
    const stops = [search, ...found.querySelectorAll("button")];
    const move = (by) => () => stops[stops.indexOf(event.target) + by]?.focus();
    const enter = () => {
      const only = search.value.trim() && show();
      return only ? choose(only) : found.querySelector("button")?.focus();
    };
    const action = {
      ArrowDown: move(1),
      ArrowUp: move(-1),
      Escape: () => ((search.value = ""), wrmc.boxes.focus()),
      Enter: event.target === search ? enter : undefined,
    }[event.key];
    if (!action || event.isComposing) return;
    event.preventDefault();
    action();
  };
}
