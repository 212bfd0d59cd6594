/**
 * Names a value by its content, with the 64-bit FNV-1a hash of its JSON. Stored work holds such
 * digests, so this cannot change. The browser's own hashes are missing from a site without HTTPS.
 */
export function digestOf(value: unknown): string {
  const text = JSON.stringify(value);
  let high = 0xcbf29ce4;
  let low = 0x84222325;
  for (let place = 0; place < text.length; place++) {
    low = (low ^ text.charCodeAt(place)) >>> 0;
    // Multiplies by the prime 2^40 + 0x1b3, in two halves.
    const product = low * 0x1b3;
    high = (high * 0x1b3 + Math.floor(product / 2 ** 32) + (low << 8)) >>> 0;
    low = product >>> 0;
  }
  return [high, low].map((half) => half.toString(16).padStart(8, "0")).join("");
}
