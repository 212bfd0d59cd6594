// What a reader has typed and chosen. Each item has its own key, so that tabs do not clash.
window.wrmc = { files: {} };
{
  const PREFIX = "wrmc/1/"; // 1 is the format: see docs/reading.md
  const unsaved = new Map(); // what the browser would not take, as JSON
  let lasting = true;
  try {
    localStorage.getItem(PREFIX);
  } catch {
    // The theme's scripts need a store too, so give the page one that lasts for this visit.
    const items = Object.create({
      getItem: (key) => items[key] ?? null,
      setItem: (key, value) => (items[key] = String(value)),
      removeItem: (key) => delete items[key],
    });
    Object.defineProperty(window, "localStorage", { value: items });
    lasting = false;
  }

  const attempt = (action, otherwise) => {
    try {
      return action();
    } catch {
      return otherwise;
    }
  };
  const announce = () => dispatchEvent(new Event("wrmc-saved"));

  wrmc.store = {
    lasting,
    unsaved,
    get: (name) =>
      attempt(() => JSON.parse(unsaved.get(name) ?? localStorage.getItem(PREFIX + name)), null),
    // Tells whether the item will outlast a reload.
    set(name, item) {
      const json = JSON.stringify(item);
      const kept = attempt(() => (localStorage.setItem(PREFIX + name, json), lasting), false);
      if (kept) unsaved.delete(name);
      else unsaved.set(name, json);
      announce();
      return kept;
    },
    remove(name) {
      unsaved.delete(name);
      attempt(() => localStorage.removeItem(PREFIX + name));
      announce();
    },
    // Calls back when another tab may have changed something, or Back has revived this page.
    watch(changed) {
      addEventListener("storage", ({ key }) => key?.startsWith(PREFIX) && changed());
      addEventListener("pageshow", ({ persisted }) => persisted && changed());
    },
    names(kind = "") {
      const keys = attempt(() => Object.keys(localStorage), []);
      const ours = keys
        .filter((key) => key.startsWith(PREFIX))
        .map((key) => key.slice(PREFIX.length));
      return [...new Set([...ours, ...unsaved.keys()])].filter((name) => name.startsWith(kind));
    },
  };

  wrmc.page = location.pathname
    .split("/")
    .pop()
    .replace(/\.html$/, "");
  wrmc.element = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  wrmc.button = (text, onclick) =>
    wrmc.element("button", { className: "book-button", onclick }, text);
  // A choice's text holds each formula as TeX or MathML. This leaves the formula's letters.
  wrmc.plainWords = (text) =>
    String(text)
      .replace(/\\\(.*?\\\)/gs, "")
      .replace(
        /<math.*?<\/math>/gs,
        (math) => new DOMParser().parseFromString(math, "text/html").body.textContent,
      )
      .replace(/\s+/g, " ")
      .trim();
  wrmc.load = (src) =>
    new Promise((onload, reject) => {
      const onerror = () =>
        reject(new Error(`${String(src).split("/").pop()} could not be loaded.`));
      document.head.append(wrmc.element("script", { src, onload, onerror }));
    });

  // "My work" has opened this page only to reach its store: see shelves.js.
  if (location.protocol === "file:" && location.search === "?store" && parent !== window) {
    stop();
    wrmc.load("../_static/photos.js").then(() => wrmc.load("../_static/shelves.js"));
  }
}
