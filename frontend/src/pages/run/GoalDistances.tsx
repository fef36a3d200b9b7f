import type { JSX } from "preact";
import type uPlot from "uplot";
import type { Api } from "../../api/types";
import { Figure } from "../../charts/Figure";
import { axis, Plot, type PlotOptions } from "../../charts/Plot";
import { counted, percent } from "../../ui/format";
import { colour } from "../../ui/theme";

/** El-Madani's re-analysis of a cross run. */
export function GoalDistances({
  rows,
  simulated,
}: {
  rows: Api["GoalDistance"][];
  simulated: boolean;
}): JSX.Element {
  const steps = rows.map((row) => row.steps);
  const options = (y: uPlot.Axis, range: uPlot.Scale.Range, ...more: uPlot.Series[]): PlotOptions => ({
    padding: [12, 8, 0, 0],
    scales: { x: { time: false, range: [0.5, rows.length + 0.5] }, y: { range } },
    axes: [axis("Steps to a goal", { size: 24, incrs: [1, 2, 5, 10], grid: { show: false } }), y],
    series: [
      {},
      { stroke: colour("accent"), width: 2, points: { show: true, size: 7, fill: colour("accent") } },
      ...more,
    ],
  });
  const describe = (index: number) => {
    const row = rows[index] as Api["GoalDistance"];
    return `${counted(row.steps, "step")} · ${percent(row.accuracy)} hits · ${row.mean_duration_s.toFixed(1)} s · ${counted(row.time_outs, "time-out")}`;
  };
  return (
    <Figure
      title="Had the goals been nearer"
      simulated={simulated}
      caption="Each trial is ended where the cross first came that far to either side. The dashed line is chance."
    >
      <div class="columns">
        <Plot
          label={`Hits by distance: ${rows.map((row) => percent(row.accuracy)).join(", ")}`}
          data={[steps, rows.map((row) => row.accuracy), rows.map(() => 0.5)]}
          describe={describe}
          options={() =>
            options(axis("Hits", { size: 44, values: (_, ticks) => ticks.map(percent) }), [0, 1], {
              stroke: colour("muted"),
              dash: [4, 4],
              points: { show: false },
            })
          }
        />
        <Plot
          label={`Seconds per trial by distance: ${rows.map((row) => row.mean_duration_s.toFixed(1)).join(", ")}`}
          data={[steps, rows.map((row) => row.mean_duration_s)]}
          describe={describe}
          options={() => options(axis("Mean duration (s)", { size: 36 }), (_, __, most) => [0, 1.1 * most])}
        />
      </div>
    </Figure>
  );
}
