// Turns a file that a student has chosen or pasted into a picture for their notebook.
{
  const KINDS = ["image/png", "image/jpeg", "image/gif", "image/webp"];
  const SMALL_BYTES = 1_500_000;
  const LONGEST_SIDE = 2400; // pixels, at which a page of handwriting is still sharp

  wrmc.addressOf = (blob) =>
    new Promise((resolve, reject) => {
      const reader = new FileReader();
      reader.onload = () => resolve(reader.result);
      reader.onerror = () => reject(reader.error);
      reader.readAsDataURL(blob);
    });

  // Returns a data: address. A large picture is made smaller, since a notebook may have only 25 MB.
  wrmc.readPicture = async (file) => {
    const bitmap = await createImageBitmap(file);
    if (KINDS.includes(file.type) && file.size <= SMALL_BYTES) return wrmc.addressOf(file);
    const scale = Math.min(1, LONGEST_SIDE / Math.max(bitmap.width, bitmap.height));
    const [width, height] = [bitmap.width, bitmap.height].map((side) => Math.ceil(side * scale));
    const canvas = wrmc.element("canvas", { width, height });
    const pen = Object.assign(canvas.getContext("2d"), {
      fillStyle: "white",
      imageSmoothingQuality: "high",
    });
    pen.fillRect(0, 0, width, height); // JPEG would make what is transparent black
    pen.drawImage(bitmap, 0, 0, width, height);
    return canvas.toDataURL("image/jpeg", 0.85);
  };
}
