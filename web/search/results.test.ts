import { expect, test } from "vitest";
import type { Passage } from "../shared/generated";
import { excerptOf, search, summaryOf } from "./results";
import { wordPatterns, wordsIn } from "./words";

test.each([
  ["proposals", "One Proposal, and a counterproposal", ["Proposal"]],
  ["recycling", "They recycled it", ["recycled"]],
  ["levy's", "Lévy’s flight", ["Lévy"]],
  ["pi", "π, pi and pick", ["π", "pi"]],
  ["(3.1)", "Equation (3.1), not 3.15", ["Equation", "3.1"]],
])("%j is found in %j", (query, text, words) => {
  const spans = wordsIn(text, wordPatterns(query));
  expect(spans.map((span) => text.slice(...span))).toEqual(words);
});

const passages = (title: string, ...texts: string[]): Passage[] => [
  ["top", title, true],
  ...texts.map((text, place): Passage => [`at-${place}`, text, false]),
];
const INDEX = {
  once: passages("One", "A slow chain"),
  twice: passages("Two", "A chain", "Another chain"),
  titled: passages("Chains", "Nothing"),
};

function found(query: string) {
  const { pages, isExact } = search(INDEX, wordPatterns(query));
  return [pages.map(({ page }) => page), summaryOf(query, pages, isExact)];
}

test("a heading outranks many passages, and many outrank one", () => {
  expect(found("chain")).toEqual([["titled", "twice", "once"], "4 passages hold “chain”."]);
});

test("every word is needed, unless no passage has them all", () => {
  expect(found("slow chain")).toEqual([["once"], "1 passage holds “slow chain”."]);
  expect(found("slow red chain")).toEqual([["once"], expect.stringContaining("These have most")]);
  expect(found("red")).toEqual([[], "Nothing was found for “red”."]);
});

test("an excerpt is cut between words, and says so", () => {
  const filler = "some words ".repeat(40);
  expect(excerptOf(`${filler}target ${filler}`, wordPatterns("target"))).toMatch(
    /^… ((some|words) ){10,20}target ((some|words) ){25,40}…$/,
  );
  expect(excerptOf("A short target", wordPatterns("target"))).toBe("A short target");
});
