// Which keys move a lecture on.

const MOVES: Record<string, number> = {
  ArrowRight: 1,
  ArrowDown: 1,
  PageDown: 1,
  " ": 1,
  ArrowLeft: -1,
  ArrowUp: -1,
  PageUp: -1,
  Home: -Infinity,
  End: Infinity,
};

export type Focus = "slider" | "dragged slider" | "button" | "other";

/** Returns by how many steps a key moves, or 0 if it is left to the control that has the focus. */
export function moveFor(key: string, focus: Focus): number {
  if (focus === "slider") return 0;
  // A slider that was dragged keeps the focus, but must not take the clicker's keys.
  if (focus === "dragged slider" && !key.startsWith("Page")) return 0;
  if (focus === "button" && key === " ") return 0;
  return MOVES[key] ?? 0;
}
