import type { JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import type uPlot from "uplot";
import { type BadSpan, TRACES_S } from "../api/runView";
import type { Api } from "../api/types";
import { clock } from "../ui/format";
import { colour } from "../ui/theme";
import { axis, FONT, Plot, type PlotOptions } from "./Plot";
import { traceRows } from "./traceRows";

export const TRACE_SPACING_UV = 100;

interface Props {
  blocks: Api["Traces"][];
  rateHz: number;
  spacingUv?: number;
  /** Labels the time axis, and shows values on hover, however large. */
  inspectable?: boolean;
  /** Where a channel was bad, its row is shaded and labelled, and its trace is kept within the row. */
  badSpans?: BadSpan[];
}

const MAX_DESCRIBED = 8;
const NO_SPANS: BadSpan[] = [];

export const CAUSE_NAMES: Record<BadSpan["cause"], string> = {
  flat: "flat",
  railed: "railed",
  loose: "loose",
  hum: "mains hum",
  lost: "samples lost",
  marked: "marked bad",
  absent: "absent",
};

/** The last seconds of EEG, one row a channel, broken where samples were lost. */
export function Traces(props: Props): JSX.Element {
  const { blocks, rateHz, spacingUv = TRACE_SPACING_UV, inspectable, badSpans = NO_SPANS } = props;
  const channels = blocks.at(-1)?.channels ?? [];
  const data = useMemo(
    () => traceRows(blocks, { rateHz, spacingUv, badSpans, exact: Boolean(inspectable) }),
    [blocks, rateHz, spacingUv, badSpans, inspectable],
  );
  const shown = useRef(badSpans);
  shown.current = badSpans;
  const out = badSpans.filter(({ name, end }) => end === null && channels.includes(name));
  const describe = (index: number) =>
    channels
      .map((name, row) => ({ name, uv: ((data[row + 1]?.[index] ?? Number.NaN) + row) * spacingUv }))
      .filter(({ uv }) => !Number.isNaN(uv))
      .sort((a, b) => (channels.length > MAX_DESCRIBED ? Math.abs(b.uv) - Math.abs(a.uv) : 0))
      .slice(0, MAX_DESCRIBED)
      .map(({ name, uv }) => `${name} ${Math.round(uv)} µV`)
      .join(", ");
  const options = (): PlotOptions => ({
    scales: {
      x: {
        time: false,
        range: (_, __, end) => [Math.max(0, (end ?? 0) - TRACES_S), Math.max(TRACES_S, end ?? 0)],
      },
      y: { range: [0.2 - channels.length, 0.8] },
    },
    axes: [
      axis(inspectable ? "Time (min:s)" : undefined, {
        size: 24,
        incrs: [1, 2],
        values: (_, ticks) => ticks.map(clock),
      }),
      axis(undefined, {
        size: 48,
        grid: { show: false },
        splits: () => channels.map((_, row) => -row),
        values: () => channels.map((name) => name.slice(0, 6)),
      }),
    ],
    series: [
      {},
      ...channels.map(() => ({ stroke: colour("text"), width: 0.8, points: { show: false }, pxAlign: 0 })),
    ],
    hooks: { draw: [(plot) => drawBadSpans(plot, shown.current, channels, rateHz)] },
  });
  return (
    <Plot
      label={[`EEG of ${channels.join(", ")}`, ...out.map((span) => `${span.name} is out`)].join(". ")}
      shape={channels.join()}
      options={options}
      data={data}
      {...(inspectable && { describe })}
    />
  );
}

function drawBadSpans(plot: uPlot, spans: BadSpan[], channels: string[], rateHz: number): void {
  const { ctx, bbox } = plot;
  const scale = devicePixelRatio;
  const x = (seconds: number) => Math.max(bbox.left, plot.valToPos(seconds, "x", true));
  const y = (rows: number) => plot.valToPos(rows, "y", true);
  ctx.save();
  ctx.font = `600 ${FONT.replace("12", String(12 * scale))}`;
  ctx.textAlign = "left";
  ctx.textBaseline = "middle";
  for (const { name, cause, start, end } of spans) {
    const row = channels.indexOf(name);
    const left = x(start / rateHz);
    const right = x(end === null ? (plot.data[0].at(-1) ?? 0) : end / rateHz);
    if (row < 0 || right <= left) continue;
    const top = y(0.48 - row);
    const height = y(-0.48 - row) - top;
    ctx.fillStyle = colour("warn-soft");
    ctx.globalAlpha = 0.75;
    ctx.fillRect(left, top, right - left, height);
    ctx.globalAlpha = 1;
    const text = `${name} out: ${CAUSE_NAMES[cause]}`;
    const width = ctx.measureText(text).width + 12 * scale;
    if (end !== null && width > right - left) continue;
    const at = Math.max(bbox.left, right - width);
    ctx.fillRect(at, top, width, height);
    ctx.fillStyle = colour("warn");
    ctx.fillText(text, at + 6 * scale, y(-row));
  }
  ctx.restore();
}
