/** What the book and its theme use of localStorage. Its keys are its own properties. */
export type KeyValues = Pick<Storage, "getItem" | "setItem" | "removeItem">;

/** Returns a stand-in for localStorage that lasts as long as the page. */
export function memoryStorage(): KeyValues {
  const values: Record<string, string> = {};
  const methods: KeyValues = {
    getItem: (key) => values[key] ?? null,
    setItem: (key, value) => void (values[key] = String(value)),
    removeItem: (key) => void delete values[key],
  };
  return Object.setPrototypeOf(values, methods);
}
