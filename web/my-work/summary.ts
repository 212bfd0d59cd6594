// What "Restore my work" says first. The list of what it changed comes under this.
import { counted } from "../shared/words";
import { CHANGES, type Fate, type Fates } from "../store/merge";

export function summaryOf(fileName: string, fates: Fates, missingPhotos: number): string {
  const all = Object.values(fates);
  const count = (...kinds: Fate[]) => all.filter((fate) => kinds.includes(fate)).length;
  const items = (fate: Fate) => counted(count(fate), "item");
  const restored = count(...CHANGES);
  const sentences = [
    `Restored from ${fileName}: ${restored} of its ${counted(all.length, "item")}.`,
  ];
  if (count("refused"))
    sentences.push(`This browser's storage had no room for ${items("refused")}. Keep the file.`);
  if (missingPhotos) sentences.push(`Photographs that the file lacks: ${missingPhotos}.`);
  if (count("rival")) sentences.push(`Choose below between two versions of ${items("rival")}.`);
  if (count("older")) sentences.push(`This browser has newer work on ${items("older")}.`);
  if (count("same")) sentences.push(`${items("same")} needed no change.`);
  return sentences.join(" ");
}
