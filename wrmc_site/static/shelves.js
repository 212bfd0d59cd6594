// Reads and writes all that is stored, for "My work".
// From a folder, Firefox gives each page a store of its own. Each is then reached by opening its
// page in a hidden frame, where storage.js stops the loading and starts this script.
{
  const { element, photos, store } = wrmc;
  const PATIENCE = 20_000; // milliseconds

  const here = {
    items: () => Object.fromEntries(store.names().map((name) => [name, store.get(name)])),
    photo: (key) => photos.get(key),
    setItem: (name, item) => store.set(name, item),
    setPhoto: (key, address) => photos.set(key, address),
  };

  function reach(address) {
    const frame = element("iframe", { src: `${address}?store`, hidden: true });
    return new Promise((resolve, reject) => {
      setTimeout(() => reject(new Error(`${address} did not answer.`)), PATIENCE);
      addEventListener("message", ({ source, data }) => {
        if (source !== frame.contentWindow || data !== "ready") return;
        const call =
          (action) =>
          (...details) =>
            new Promise((answered) => {
              const { port1, port2 } = new MessageChannel();
              port1.onmessage = ({ data }) => answered(data);
              source.postMessage({ action, details }, "*", [port2]);
            });
        resolve(Object.fromEntries(Object.keys(here).map((action) => [action, call(action)])));
      });
      document.body.append(frame);
    });
  }

  // Given each page's address by its name, returns each page's shelf. This page's has the name "".
  wrmc.shelves = async (addresses) => {
    const shelves = new Map([["", here]]);
    const [first] = Object.values(addresses);
    if (location.protocol !== "file:" || !store.lasting || !first) return shelves;
    // A frame stops its own loading, which must not count as this page's.
    if (document.readyState !== "complete")
      await new Promise((loaded) => addEventListener("load", () => setTimeout(loaded)));
    // If the store is shared, the frame sees a mark that this page leaves.
    const probe = `probe/${Math.random()}`;
    const framed = await reach(first);
    store.set(probe, true);
    const isShared = probe in (await framed.items());
    store.remove(probe);
    if (isShared) return shelves;
    const reached = Object.entries(addresses).map(async ([page, address]) => [
      page,
      await reach(address),
    ]);
    return new Map([...shelves, ...(await Promise.all(reached))]);
  };

  if (location.protocol === "file:" && location.search === "?store" && parent !== window) {
    addEventListener("message", async ({ source, data, ports: [port] }) => {
      if (source === parent) port.postMessage(await here[data.action](...data.details));
    });
    parent.postMessage("ready", "*");
  }
}
