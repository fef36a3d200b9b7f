import { expect, test } from "vitest";
import { accuracyTicks, roundTicks } from "./scales";

test("the accuracy axis leaves room below the lowest value and ends at 1", () => {
  expect(accuracyTicks([0.5, 0.9])).toEqual([0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]);
  expect(accuracyTicks([0, 1])).toEqual([0, 0.2, 0.4, 0.6, 0.8, 1]);
});

test("ticks are round, and whole where runs are counted", () => {
  const texts = (...range: Parameters<typeof roundTicks>) => roundTicks(...range).map(({ text }) => text);
  expect(texts(0.5, 1.5)).toEqual(["1"]);
  expect(texts(0.5, 100.5, 5)).toEqual(["20", "40", "60", "80", "100"]);
  expect(texts(4.05, 4.35, 8, 0.1)).toEqual(["4.1", "4.2", "4.3"]);
});
