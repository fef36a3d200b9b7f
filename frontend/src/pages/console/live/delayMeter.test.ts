import { expect, test } from "vitest";
import { DelayMeter } from "./delayMeter";

const SERVER_AHEAD_MS = 7_000_000;

function meterAfter(delaysMs: number[]): DelayMeter {
  const meter = new DelayMeter();
  for (const [index, delayMs] of delaysMs.entries()) {
    meter.add({ dueMs: SERVER_AHEAD_MS + 100 * index, atMs: 100 * index + delayMs, serverMs: delayMs / 10 });
  }
  return meter;
}

test("the delay is the median, too long by only the quickest journey to the server", () => {
  const meter = meterAfter([30, 10, 90, 20, 12]);
  expect(meter.medians(500)).toBeNull();
  for (const journeyMs of [40, 1, 9]) meter.readClock(50, SERVER_AHEAD_MS + 50 + journeyMs);
  expect(meter.medians(500)).toEqual({ drawnMs: 21, serverMs: 2 });
});

test("nothing is shown once results have stopped coming", () => {
  const meter = meterAfter([10]);
  meter.readClock(0, SERVER_AHEAD_MS);
  expect(meter.medians(4000)?.drawnMs).toBe(10);
  expect(meter.medians(6000)).toBeNull();
});
