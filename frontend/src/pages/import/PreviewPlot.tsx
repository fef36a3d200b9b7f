import type { JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import uPlot from "uplot";
import type { Api } from "../../api/types";
import { axis, FONT, Plot, type PlotOptions } from "../../charts/Plot";
import { colour } from "../../ui/theme";

type Preview = Api["Preview"];

interface Props {
  preview: Preview;
  rateHz: number;
  meaningOf(label: string): string;
}

const TONES = new Map([
  ["left", "second"],
  ["imagery", "accent"],
  ["target", "accent"],
  ["right", "accent"],
]);

/** A round number of µV in which a typical row fits, so that a wrong unit shows in it. */
export function spacingOf({ rows_uv }: Preview): number {
  const spans = rows_uv
    .map((row) => row.flatMap((uv) => (uv === null ? [] : [Math.abs(uv)])).sort((a, b) => a - b))
    .map((sizes) => 2.5 * (sizes[Math.floor(0.9 * sizes.length)] ?? 0))
    .filter((span) => span > 0)
    .sort((a, b) => a - b);
  const span = spans[Math.floor(spans.length / 2)] ?? 100;
  const decade = 10 ** Math.floor(Math.log10(span));
  return Number((decade * ([1, 2, 5].find((step) => 1.3 * step * decade >= span) ?? 10)).toPrecision(1));
}

export function PreviewPlot(props: Props): JSX.Element {
  const { preview, rateHz } = props;
  const latest = useRef(props);
  latest.current = props;
  const meanings = preview.markers.map((marker) => props.meaningOf(marker.label)).join();
  const data = useMemo(() => stacked(preview, rateHz), [preview, rateHz, meanings]);
  const { channels } = preview;
  const options = (): PlotOptions => ({
    padding: [22, 12, 0, 0],
    scales: { x: { time: false }, y: { range: [0.3 - channels.length, 0.7] } },
    axes: [
      axis("Time (s)", { size: 24, grid: { show: false } }),
      axis(undefined, {
        size: 72,
        grid: { show: false },
        splits: () => channels.map((_, row) => -row),
        values: () => channels.map((name) => name.slice(0, 9)),
      }),
    ],
    cursor: { y: false, points: { show: false }, drag: { x: false, y: false } },
    series: [
      {},
      ...channels.map(() => ({ stroke: colour("text"), width: 0.7, points: { show: false }, pxAlign: 0 })),
    ],
    hooks: { drawClear: [(plot) => drawEvents(plot, latest.current)] },
  });
  const describe = (index: number) => {
    const values = channels.map(
      (name, row) => `${name} ${preview.rows_uv[row]?.[index]?.toFixed(1) ?? "lost"}`,
    );
    return `${data[0][index]?.toFixed(2)} s, in µV: ${values.join(", ")}`;
  };
  return (
    <Plot
      label={`EEG of ${channels.join(", ")}, with ${preview.markers.length} events`}
      shape={channels.join()}
      options={options}
      data={data}
      describe={describe}
    />
  );
}

function stacked(preview: Preview, rateHz: number): uPlot.AlignedData {
  const spacing = spacingOf(preview);
  const times = (preview.rows_uv[0] ?? []).map(
    (_, index) => (preview.start_sample + index * preview.step_samples) / rateHz,
  );
  return [
    times,
    ...preview.rows_uv.map((row, at) => row.map((uv) => (uv === null ? null : uv / spacing - at))),
  ];
}

function drawEvents(plot: uPlot, { preview, rateHz, meaningOf }: Props): void {
  const { ctx, bbox } = plot;
  const pixel = uPlot.pxRatio;
  const xOf = (sample: number) =>
    Math.max(bbox.left, Math.min(bbox.left + bbox.width, plot.valToPos(sample / rateHz, "x", true)));
  let freeFrom = 0;
  ctx.save();
  Object.assign(ctx, {
    font: FONT.replace("12px", `${12 * pixel}px`),
    textAlign: "left",
    textBaseline: "bottom",
  });
  for (const { onset_sample, length_samples, label } of preview.markers) {
    const meaning = meaningOf(label);
    const x = xOf(onset_sample);
    ctx.fillStyle = colour(TONES.get(meaning) ?? "muted");
    ctx.globalAlpha = TONES.has(meaning) ? 0.13 : 0.04;
    ctx.fillRect(x, bbox.top, xOf(onset_sample + length_samples) - x, bbox.height);
    ctx.globalAlpha = TONES.has(meaning) ? 1 : 0.5;
    if (onset_sample >= preview.start_sample) ctx.fillRect(x, bbox.top, pixel, bbox.height);
    ctx.globalAlpha = 1;
    const text = meaning === "ignore" || label.startsWith(meaning) ? label : `${label}: ${meaning}`;
    const end = x + ctx.measureText(text.slice(0, 32)).width;
    if (x < freeFrom || end > ctx.canvas.width) continue;
    ctx.fillText(text.slice(0, 32), x, bbox.top - 3 * pixel);
    freeFrom = end + 8 * pixel;
  }
  ctx.restore();
}
