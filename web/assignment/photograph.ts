// Turns a file that a student has chosen or pasted into a picture for their notebook.
import { element, required } from "../shared/dom";
import { dataAddressOf } from "../shared/files";

const KINDS = ["image/png", "image/jpeg", "image/gif", "image/webp"];
const SMALL_BYTES = 1_500_000;
const LONGEST_SIDE = 2400; // pixels, at which a page of handwriting is still sharp

/** Returns a data: address. A large picture is made smaller, since a notebook may have only 25 MB. */
export async function readPhotograph(file: File): Promise<string> {
  const bitmap = await createImageBitmap(file);
  if (KINDS.includes(file.type) && file.size <= SMALL_BYTES) return dataAddressOf(file);
  const scale = Math.min(1, LONGEST_SIDE / Math.max(bitmap.width, bitmap.height));
  const width = Math.ceil(bitmap.width * scale);
  const height = Math.ceil(bitmap.height * scale);
  const canvas = element("canvas", { width, height });
  const pen = required(canvas.getContext("2d"), "a canvas");
  pen.imageSmoothingQuality = "high";
  pen.fillStyle = "white"; // JPEG would make what is transparent black
  pen.fillRect(0, 0, width, height);
  pen.drawImage(bitmap, 0, 0, width, height);
  return canvas.toDataURL("image/jpeg", 0.85);
}
