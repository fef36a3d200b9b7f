import { expect, test } from "vitest";
import { Flasher } from "./flasher";

const FLASHES = [1, 2, 3].map((number) => ({
  number,
  stimulus: number + 1,
  at_ms: 400 * number + 3,
  length_ms: 100,
}));

function play(framesMs: number[], visible = true) {
  const reports: [number, number | null][] = [];
  const shown: (number | null)[] = [];
  let lit: number | null = null;
  const flasher = new Flasher({
    light(stimulus) {
      lit = visible ? stimulus : null;
      return visible;
    },
    report: (number, atMs) => reports.push([number, atMs]),
  });
  for (const nowMs of framesMs) {
    shown.push(lit);
    flasher.schedule(FLASHES);
    flasher.frame(nowMs);
  }
  return { reports, shown };
}

const frames = (hz: number) => Array.from({ length: 2 * hz }, (_, index) => (1000 * index) / hz);

test.each([30, 60, 120])("at %i Hz each flash is shown once, on its nearest frame, for its length", (hz) => {
  const { reports, shown } = play(frames(hz));
  expect(reports).toEqual([
    [1, 400],
    [2, 800],
    [3, 1200],
  ]);
  expect(frames(hz)[shown.indexOf(3)]).toBe(800);
  expect(shown.filter((stimulus) => stimulus === 3)).toHaveLength(hz / 10);
});

test("a late frame is reported as it was, and a flash with no frame as missed", () => {
  const { reports, shown } = play(
    frames(60).filter((ms) => !(ms > 390 && ms < 445) && !(ms > 700 && ms < 1090)),
  );
  expect(reports).toEqual([
    [1, 450],
    [2, null],
    [3, 1200],
  ]);
  expect(shown).not.toContain(3);
});

test("a flash that cannot be seen is missed", () => {
  expect(play(frames(60), false).reports.map(([, atMs]) => atMs)).toEqual([null, null, null]);
});
