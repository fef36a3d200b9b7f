import { expect, test } from "vitest";
import { applyMessage, type Message, NO_RUN, type RunEvent } from "./runView";
import type { Api } from "./types";

const stateOf = (id: number) => ({ run: { id }, montage: { rate_hz: 100 } }) as Api["RunState"];
const phase = (sample: number): RunEvent => ({
  type: "phase",
  sample,
  trial: 1,
  name: "hold",
  intent: "rest",
});
const problem: RunEvent = { type: "signal", sample: 5, problem: "No signal on C3.", since_sample: 0 };

function snapshot(id: number, events: RunEvent[] = []): Message {
  return { type: "snapshot", version: 1, state: stateOf(id), sample: 10, lost_samples: 0, events };
}

function update(sample: number, events: RunEvent[]): Message {
  return { type: "update", version: 1, sample, lost_samples: 3, delay_ms: 1, due_ms: 50, events };
}

function traces(start: number): Message {
  const rows = [Array(100).fill(0)];
  return {
    type: "traces",
    version: 1,
    channels: ["C3"],
    start_sample: start,
    step_samples: 1,
    rows_uv: rows,
  };
}

const folded = (...messages: Message[]) => messages.reduce(applyMessage, NO_RUN);

test("a snapshot replaces what was known", () => {
  const view = folded(snapshot(1), update(20, [problem, phase(15)]), snapshot(1, [phase(2)]));
  expect([view.signalProblem, view.phase, view.recent]).toEqual([null, phase(2), [phase(2)]]);
});

test("old events go, but for the phase that reaches into the chart", () => {
  const view = folded(snapshot(1), update(4000, [phase(0), problem, phase(900), phase(3500)]));
  expect(view.recent).toEqual([phase(900), phase(3500)]);
  expect(view.signalProblem).toBe("No signal on C3.");
});

function channels(sample: number, ...bad: [name: string, cause: string, since_sample: number][]): RunEvent {
  const listed = bad.map(
    ([name, cause, since_sample]) => ({ name, cause, since_sample }) as Api["BadChannel"],
  );
  return { type: "channels", sample, bad: listed, marked_good: [] };
}

test("a channel is bad from the start of its fault until it is back, whatever its cause becomes", () => {
  const events = [
    channels(150, ["C3", "railed", 100]),
    channels(300, ["C3", "marked", 300], ["Pz", "hum", 200]),
  ];
  const view = folded(snapshot(1), update(600, [...events, channels(500, ["Pz", "hum", 200])]));
  expect(view.badChannels.map(({ name }) => name)).toEqual(["Pz"]);
  expect(view.badSpans).toEqual([
    { name: "C3", cause: "marked", start: 100, end: 500 },
    { name: "Pz", cause: "hum", start: 200, end: null },
  ]);
  const later = applyMessage(view, update(9000, [channels(9000)]));
  expect([later.badChannels, later.badSpans]).toEqual([
    [],
    [{ name: "Pz", cause: "hum", start: 200, end: 9000 }],
  ]);
});

test.each([
  ["completed", false, 3, 3, 0],
  ["void", false, 3, 2, 0],
  ["void", true, 3, 2, 1],
  ["void", false, 4, 1, 2],
  ["completed", false, 4, 2, 2],
])(
  "after a %s trial (unusable: %s) number %i with %i scored, %i are void",
  (outcome, unusable, trial, trials, count) => {
    const ended = {
      type: "trial",
      sample: 5,
      trial,
      result: { outcome, unusable },
      score: { trials },
    } as RunEvent;
    expect(folded(snapshot(1, [ended])).voidTrials).toBe(count);
  },
);

test("traces are bounded, are not doubled by a reconnection and belong to one run", () => {
  const blocks = Array.from({ length: 30 }, (_, index) => traces(100 * index));
  expect(folded(snapshot(1), ...blocks).traces).toEqual(blocks.slice(21));
  expect(folded(snapshot(1), ...blocks, snapshot(1), ...blocks.slice(25)).traces).toEqual(blocks.slice(21));
  expect(folded(snapshot(1), ...blocks, snapshot(2)).traces).toEqual([]);
});
