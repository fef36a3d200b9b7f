import { expect, test } from "vitest";
import { histogram } from "./histogram";
import { byRecording } from "./recordings";
import { scalpAt } from "./scalp";

test("every score falls in one bin, on its own side of the threshold", () => {
  const { edges, counts } = histogram(
    [
      [-9.3, -0.01, 0, 0.01],
      [-2, 4, 4, 31],
    ],
    0,
  );
  const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
  const threshold = edges.indexOf(0);
  expect(counts.map((bins) => sum(bins.slice(0, threshold)))).toEqual([3, 1]);
  expect(counts.map((bins) => sum(bins.slice(threshold)))).toEqual([1, 3]);
});

test("the scalp has each electrode's weight, and is blank far from them all", () => {
  const sites = [
    { x: -0.4, y: 0, weight: 1 },
    { x: 0.4, y: 0, weight: -0.5 },
  ];
  expect(scalpAt(sites, -0.4, 0).weight).toBeCloseTo(1, 2);
  expect(scalpAt(sites, 0.4, 0).weight).toBeCloseTo(-0.5, 2);
  expect([scalpAt(sites, 0.4, 0).opacity, scalpAt(sites, 0, 0.9).opacity]).toEqual([1, 0]);
});

test("companions go with their header", () => {
  const names = ["a.eeg", "a.vhdr", "b.VHDR", "B.vmrk", "a.edf", "c.eeg"];
  const groups = byRecording(names.map((name) => ({ name })));
  expect(groups.map((group) => group.map(({ name }) => name))).toEqual([
    ["a.vhdr", "a.eeg"],
    ["b.VHDR", "B.vmrk"],
    ["a.edf"],
    ["c.eeg"],
  ]);
});
