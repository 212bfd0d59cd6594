import { expect, test } from "vitest";
import { MARK, namesPicture, takeOutPieces } from "./answer-text";

const ALIGN = String.raw`\begin{align*}a\\b\end{align*}`;

test.each([
  ["$a_1 * b$", { tex: "a_1 * b", display: false }],
  [String.raw`\(a\)`, { tex: "a", display: false }],
  ["$$a\nb$$", { tex: "a\nb", display: true }],
  [String.raw`\[a\]`, { tex: "a", display: true }],
  [ALIGN, { tex: ALIGN, display: true }],
  ['![x](<attachment:IMG (1).png> "title")', { address: "attachment:IMG (1).png" }],
  ["<img width=9 src='a.png'>", { address: "a.png" }],
  ["[image1]: <data:image/png;base64,AA>", { address: "data:image/png;base64,AA" }],
])("%j is taken out", (text, piece) => {
  expect(takeOutPieces(`So\n${text}\nends`)).toEqual({
    plain: `So\n${MARK}0${MARK}\nends`,
    pieces: [piece],
  });
});

test.each(["`$a$`", String.raw`\$5 or \$6`, "one $ alone"])("%j stays", (text) => {
  expect(takeOutPieces(text)).toEqual({ plain: text, pieces: [] });
});

test("a mark in the student's own text cannot pose as a piece", () => {
  expect(takeOutPieces(`${MARK}0${MARK}`).plain).toBe("0");
});

test("a picture is named with or without percent signs", () => {
  expect(namesPicture("![](attachment:a%20b.png)", "a b.png")).toBe(true);
  expect(namesPicture("![](attachment:a b.png)", "a%20b.png")).toBe(true);
  expect(namesPicture("![](attachment:c.png)", "100%.png")).toBe(false);
});
