// Photographs, as data: addresses. They are too large for localStorage, so IndexedDB holds them.
// A key is never used for a second picture, so tabs and saved files cannot disagree about one.
{
  const known = new Map();
  const unsaved = new Set();
  let opening;

  const outcome = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });

  async function table(mode) {
    opening ??= outcome(
      Object.assign(indexedDB.open("wrmc", 1), {
        onupgradeneeded: ({ target }) => target.result.createObjectStore("photos"),
      }),
    );
    return (await opening).transaction("photos", mode).objectStore("photos");
  }

  wrmc.photos = {
    unsaved,
    async get(key) {
      if (known.has(key)) return known.get(key);
      return table("readonly")
        .then((photos) => outcome(photos.get(key)))
        .catch(() => undefined);
    },
    // Tells whether the picture will outlast a reload.
    async set(key, address) {
      known.set(key, address);
      try {
        const { transaction } = (await table("readwrite")).put(address, key);
        // A full disk shows only when the transaction ends.
        await new Promise((oncomplete, onabort) =>
          Object.assign(transaction, { oncomplete, onabort }),
        );
      } catch {
        unsaved.add(key);
      }
      dispatchEvent(new Event("wrmc-saved"));
      return !unsaved.has(key);
    },
    // Frees the room of those of this page to which nothing refers any more.
    async sweep() {
      const photos = await table("readwrite");
      const keys = await outcome(photos.getAllKeys());
      const stored = JSON.stringify(wrmc.store.names().map(wrmc.store.get));
      const isSpare = (key) => key.startsWith(`${wrmc.page}/`) && !stored.includes(key);
      if (wrmc.store.lasting) keys.filter(isSpare).forEach((key) => photos.delete(key));
    },
  };
}
