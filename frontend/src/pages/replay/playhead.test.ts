import { expect, test } from "vitest";
import type { RunEvent } from "../../api/runView";
import type { Api } from "../../api/types";
import { Playhead } from "./playhead";

const state = { run: { id: 0 }, montage: { rate_hz: 10 } } as Api["RunState"];
const phase = (sample: number): RunEvent => ({
  type: "phase",
  sample,
  trial: sample,
  name: "",
  intent: null,
});

function loaded(): Playhead {
  const playhead = new Playhead();
  const common = { version: 1 as const, lost_samples: 0 };
  playhead.receive({ ...common, type: "snapshot", state, sample: 0, events: [] });
  for (const start of [0, 10]) {
    const events = [phase(start + 3), phase(start + 10)];
    playhead.receive({ ...common, type: "update", sample: start + 10, events, delay_ms: 0, due_ms: null });
    const rows_uv = [[0, 2, 4, 6, 8].map((offset) => start + offset)];
    playhead.receive({
      version: 1,
      type: "traces",
      channels: ["C3"],
      start_sample: start,
      step_samples: 2,
      rows_uv,
    });
  }
  return playhead;
}

test("nothing shows before its sample", () => {
  const playhead = loaded();
  playhead.advanceTo(12);
  expect(playhead.view.phase?.trial).toBe(10);
  expect(playhead.view.traces.flatMap((block) => block.rows_uv[0])).toEqual([0, 2, 4, 6, 8, 10]);
  expect(playhead.advanceTo(12)).toBe(false);
  expect(playhead.advanceTo(13)).toBe(true);
  expect([playhead.view.sample, playhead.view.phase?.trial]).toEqual([13, 13]);
});

test("a jump gives the same view as playing there", () => {
  const played = loaded();
  for (let sample = 0; sample <= 20; sample++) {
    const jumped = loaded();
    jumped.advanceTo(sample);
    played.advanceTo(sample);
    expect(played.view).toEqual(jumped.view);
  }
  expect(played.view.recent).toHaveLength(4);
});
