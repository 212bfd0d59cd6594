// Draws parts of the page. All markup comes from the grader, which has escaped the students' text.
window.wrmc = {};
{
  const token = (wrmc.token = new URLSearchParams(location.search).get("token"));
  const address = (wrmc.address = (path) => `/${path}?token=${token}`);
  const part = (wrmc.part = (id) => document.getElementById(id));

  const element = (wrmc.element = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  });
  wrmc.button = (onclick, ...children) =>
    element("button", { type: "button", onclick }, ...children);
  wrmc.counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

  // Nothing in a template loads, so our files get the token before they are asked for.
  const markup = (wrmc.markup = (text) => {
    const { content } = element("template", { innerHTML: text });
    for (const link of content.querySelectorAll("a[href]")) {
      if (link.className === "file") link.href = address(link.getAttribute("href"));
      Object.assign(link, { target: "_blank", rel: "noopener" });
    }
    for (const picture of content.querySelectorAll("img:not([src^='data:'])"))
      picture.src = address(picture.getAttribute("src"));
    for (const place of content.querySelectorAll("[data-pdf]")) {
      const src = `${address(place.dataset.pdf)}#navpanes=0&view=FitH`;
      place.append(element("iframe", { src, title: "A PDF that was handed in" }));
    }
    for (const heading of content.querySelectorAll("h4")) heading.setAttribute("aria-level", 3);
    return content;
  });

  // Redraws only when `data` has changed, so that the focus stays and nothing is read out twice.
  const drawn = new Map();
  const redraw = (wrmc.redraw = (id, data, children) => {
    if (drawn.get(id) === JSON.stringify(data)) return;
    drawn.set(id, JSON.stringify(data));
    const buttons = () => [...part(id).querySelectorAll("button")];
    const focused = buttons().indexOf(document.activeElement);
    part(id).replaceChildren(...children());
    buttons()[focused]?.focus();
  });
  wrmc.say = (id, text) => redraw(id, text, () => [text]);
  wrmc.fill = (id, text) => redraw(id, text, () => [markup(text)]);

  // `work` is undefined until it has come.
  wrmc.showWork = (student, question, work) =>
    redraw("work", [student.label, student.name, student.status, question.name, work], () => {
      const notebook = { href: address(student.feedback), target: "_blank" };
      const status = student.status === "ok" ? [] : [student.status];
      part("work").scrollTop = 0;
      return [
        element("h2", {}, student.label),
        element(
          "p",
          {},
          `${student.name} · `,
          element("a", notebook, "All their work, as feedback"),
        ),
        ...status.map((text) => element("p", { className: "box lost" }, text)),
        markup(work ?? "<p>Loading…</p>"),
      ];
    });

  wrmc.showOptions = (id, texts, chosen) => {
    const select = part(id);
    if (select.length !== texts.length) select.length = texts.length;
    texts.forEach((text, place) => {
      if (select.options[place].text !== text) select.options[place].text = text;
    });
    if (select.selectedIndex !== chosen) select.selectedIndex = chosen;
  };

  // Those that hold what has been typed come first, and then the commonest.
  wrmc.showEarlier = (comments, typed, use) => {
    const earlier = new Map();
    for (const { text, typeset } of comments.filter((each) => each.text && each.text !== typed))
      earlier.set(text, { text, typeset, count: 1 + (earlier.get(text)?.count ?? 0) });
    const sorted = [...earlier.values()].sort((a, b) => b.count - a.count);
    const fits = ({ text }) => text.toLowerCase().includes(typed.toLowerCase());
    const offered = [...sorted.filter(fits), ...sorted.filter((each) => !fits(each))];
    redraw("earlier", offered, () =>
      offered.map(({ text, typeset }) => wrmc.button(() => use(text), markup(typeset))),
    );
  };
}
