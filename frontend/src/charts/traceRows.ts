import type { BadSpan } from "../api/runView";
import type { Api } from "../api/types";

/** In rows, to either side of the baseline of a trace that is kept within its row. */
const REACH = 0.4;
/** Over any blink. A fault is this large before it is reported, and the filter rings as much after it. */
const GROSS_UV = 700;
const AROUND_GROSS_S = 1;

interface Layout {
  rateHz: number;
  spacingUv: number;
  badSpans: BadSpan[];
  /** Draws every value as it is, except in the bad spans. */
  exact: boolean;
}

/** The times in seconds, then each channel's trace in rows. A faulty trace stays off the other rows. */
export function traceRows(blocks: Api["Traces"][], layout: Layout): [number[], ...(number | null)[][]] {
  const { rateHz, spacingUv, badSpans, exact } = layout;
  const samples = blocks.flatMap((block) =>
    (block.rows_uv[0] ?? []).map((_, index) => block.start_sample + index * block.step_samples),
  );
  const rows = (blocks.at(-1)?.channels ?? []).map((name, row) => {
    const values = blocks.flatMap((block) => block.rows_uv[row] ?? []);
    const spans = [
      ...badSpans.filter((span) => span.name === name),
      ...(exact ? [] : grossSpans(values, samples, AROUND_GROSS_S * rateHz)),
    ];
    return values.map((uv, index) => {
      if (uv === null) return null;
      const sample = samples[index] ?? 0;
      const kept = spans.some(({ start, end }) => sample >= start && (end === null || sample <= end));
      return (kept ? Math.max(-REACH, Math.min(REACH, uv / spacingUv)) : uv / spacingUv) - row;
    });
  });
  return [samples.map((sample) => sample / rateHz), ...rows];
}

function grossSpans(values: (number | null)[], samples: number[], margin: number) {
  const spans: { start: number; end: number }[] = [];
  samples.forEach((sample, index) => {
    if (Math.abs(values[index] ?? 0) <= GROSS_UV) return;
    const last = spans.at(-1);
    if (last && sample - margin <= last.end) last.end = sample + margin;
    else spans.push({ start: sample - margin, end: sample + margin });
  });
  return spans;
}
