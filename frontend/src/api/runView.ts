import type { Api } from "./types";

export type Message = Api["Snapshot"] | Api["Update"] | Api["Traces"];
export type RunEvent = Api["Update"]["events"][number];

export const EVIDENCE_S = 30;
export const TRACES_S = 8;

/** A time for which a channel was bad, in samples. It has no end while it lasts. */
export interface BadSpan {
  name: string;
  cause: Api["BadChannel"]["cause"];
  start: number;
  end: number | null;
}

/** All that a page knows of a run, folded from the server's messages. */
export interface RunView {
  state: Api["RunState"] | null;
  sample: number;
  lostSamples: number;
  /** Of the latest update with events: when its samples were due, and how long the server took. */
  latest: { dueMs: number; serverMs: number } | null;
  scene: Api["SceneChanged"]["scene"] | null;
  phase: Api["PhaseStarted"] | null;
  score: Api["Score"] | null;
  /** The trials that were void for want of usable signal, and so were not repeated. */
  voidTrials: number;
  signalProblem: string | null;
  badChannels: Api["BadChannel"][];
  markedGood: string[];
  /** Those that reach into the traces. */
  badSpans: BadSpan[];
  /** Phases, evidence, commands and trial ends of the last half minute. */
  recent: RunEvent[];
  traces: Api["Traces"][];
}

export const NO_RUN: RunView = {
  state: null,
  sample: 0,
  lostSamples: 0,
  latest: null,
  scene: null,
  phase: null,
  score: null,
  voidTrials: 0,
  signalProblem: null,
  badChannels: [],
  markedGood: [],
  badSpans: [],
  recent: [],
  traces: [],
};

/** The view after one more message from the server. */
export function applyMessage(view: RunView, message: Message): RunView {
  if (message.type === "traces") {
    const oldest = message.start_sample - TRACES_S * (view.state?.montage.rate_hz ?? 0);
    const kept = view.traces.filter(
      (block) => endOf(block) > oldest && block.start_sample < message.start_sample,
    );
    return { ...view, traces: [...kept, message] };
  }
  const next = { ...(message.type === "snapshot" ? restarted(view, message.state) : view) };
  next.sample = message.sample;
  next.lostSamples = message.lost_samples;
  if (message.type === "update" && message.events.length && message.due_ms !== null)
    next.latest = { dueMs: message.due_ms, serverMs: message.delay_ms };
  for (const event of message.events) {
    if (event.type === "scene") next.scene = event.scene;
    else if (event.type === "phase") next.phase = event;
    else if (event.type === "signal") next.signalProblem = event.problem;
    else if (event.type === "trial") {
      const repeated = event.result.outcome === "void" && !event.result.unusable;
      next.score = event.score;
      next.voidTrials = event.trial - Number(repeated) - event.score.trials;
    } else if (event.type === "channels") {
      next.badChannels = event.bad;
      next.markedGood = event.marked_good;
      next.badSpans = spansAfter(next.badSpans, event, next.state?.montage.rate_hz ?? 0);
    }
  }
  const oldest = message.sample - EVIDENCE_S * (next.state?.montage.rate_hz ?? 0);
  const events = [...next.recent, ...message.events.filter((event) => event.type !== "scene")];
  const phaseAtStart = events.findLast((event) => event.type === "phase" && event.sample < oldest);
  next.recent = events.filter((event) => event.sample >= oldest || event === phaseAtStart);
  return next;
}

function spansAfter(spans: BadSpan[], event: Api["ChannelsChanged"], rateHz: number): BadSpan[] {
  const ended = spans
    .filter((span) => span.end !== null || !event.bad.some(({ name }) => name === span.name))
    .map((span) => ({ ...span, end: span.end ?? event.sample }))
    .filter(({ end }) => end > event.sample - TRACES_S * rateHz);
  const lasting = event.bad.map(({ name, cause, since_sample }) => {
    const before = spans.find((span) => span.name === name && span.end === null);
    return { name, cause, start: Math.min(since_sample, before?.start ?? since_sample), end: null };
  });
  return [...ended, ...lasting];
}

function restarted(view: RunView, state: Api["RunState"] | null): RunView {
  const sameRun = state?.run.id === view.state?.run.id;
  return { ...NO_RUN, state, traces: sameRun ? view.traces : [] };
}

function endOf(block: Api["Traces"]): number {
  return block.start_sample + (block.rows_uv[0]?.length ?? 0) * block.step_samples;
}
