import { expect, test } from "vitest";
import type { Api } from "../../api/types";
import { commandPath, evidencePath, ticksBetween } from "./paths";

const track: Api["Track"] = {
  contrast: "grasp",
  evidence_samples: [10, 20, 30, 40, 50],
  evidence_percent: [0, 100, null, 50, 30],
  command_samples: [20, 40, 60],
  commands: ["rest", "imagery", "none"],
  label_free_until_sample: 0,
};

test("the evidence breaks where no window counted", () => {
  expect(evidencePath(track, 0, 60, (sample) => sample, 100)).toBe("M10 100.0L20 0.0M40 50.0L50 70.0");
});

test("evidence that shares a pixel is averaged", () => {
  expect(evidencePath(track, 0, 60, (sample) => Math.floor(sample / 35), 100)).toBe("M0 50.0L1 60.0");
});

test("a command covers the time since the one before", () => {
  expect(commandPath(track, "imagery", 0, 60, (sample) => sample, 8)).toBe("M20.00 0h19.00v8h-19.00z");
  expect(commandPath(track, "imagery", 45, 60, (sample) => sample, 8)).toBe("");
});

test("two hours get a few round ticks", () => {
  expect(ticksBetween(0, 7200, 5)).toEqual([0, 1800, 3600, 5400, 7200]);
  expect(ticksBetween(12, 43, 4)).toEqual([20, 30, 40]);
});
