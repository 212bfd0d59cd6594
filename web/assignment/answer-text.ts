// Reads the formulas and the pictures in a written answer's Markdown.

export const PLACEHOLDER = "YOUR ANSWER HERE";
/** Stands on both sides of the number of a piece that was taken out. Unicode leaves it to private use. */
export const MARK = "\ue000";

export type Piece = { tex: string; display: boolean } | { address: string };

const CODE_OR_DOLLAR = /`+[^`]*`+|\\\$/;
const DISPLAYED = [
  /\$\$(?<double>[^]+?)\$\$/,
  /\\\[(?<bracket>[^]+?)\\\]/,
  /(?<environment>\\begin\{(?<name>[a-z]+\*?)\}[^]*?\\end\{\k<name>\})/,
];
const INLINE = [/\$(?<single>(?:\\.|[^$\\])+)\$/, /\\\((?<round>[^]+?)\\\)/];
// Colab and Jupyter write a picture in several ways, and its name may hold spaces and brackets.
const PICTURES = [
  /!\[[^\]\n]*\]\(\s*<?(?<link>(?:[^()\n">]|\([^()\n]*\))*)>?(?:\s*"[^"\n]*")?\)/,
  /<img\b[^>]*?\bsrc\s*=\s*["'](?<tag>[^"']*)["'][^>]*>/,
  /^\[[^\]\n]+\]: *<?(?<reference>data:image\/[^\s>]+)>?/,
];
const PIECES = new RegExp(
  [CODE_OR_DOLLAR, ...DISPLAYED, ...INLINE, ...PICTURES].map(({ source }) => source).join("|"),
  "gm",
);

/** Takes out the formulas and pictures, which Markdown would garble, and leaves their numbers. */
export function takeOutPieces(text: string): { plain: string; pieces: Piece[] } {
  const pieces: Piece[] = [];
  const plain = text.replaceAll(MARK, "").replace(PIECES, (whole, ...details) => {
    const piece = pieceFrom(details.at(-1));
    if (!piece) return whole;
    pieces.push(piece);
    return `${MARK}${pieces.length - 1}${MARK}`;
  });
  return { plain, pieces };
}

function pieceFrom(found: Record<string, string | undefined>): Piece | undefined {
  const displayed = found.double ?? found.bracket ?? found.environment;
  const tex = displayed ?? found.single ?? found.round;
  if (tex !== undefined) return { tex, display: displayed !== undefined };
  const address = found.link ?? found.tag ?? found.reference;
  return address === undefined ? undefined : { address: address.trim() };
}

/** A picture's name may or may not be written with percent signs. */
export function decoded(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

export function namesPicture(text: string, name: string): boolean {
  const spellings = [name, decoded(name), encodeURI(name), encodeURIComponent(name)];
  return spellings.some((spelling) => text.includes(spelling));
}
