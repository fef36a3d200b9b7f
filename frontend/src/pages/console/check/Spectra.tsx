import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type uPlot from "uplot";
import type { Api } from "../../../api/types";
import { axis, Plot, type PlotOptions } from "../../../charts/Plot";
import { colour } from "../../../ui/theme";

const FLOOR_DB = -40;

/** Every electrode's spectrum in grey, and the chosen one's on top. */
export function Spectra({ quality, chosen }: { quality: Api["SignalQuality"]; chosen: string }): JSX.Element {
  const data = useMemo((): uPlot.AlignedData => {
    const hz = quality.frequencies_hz.slice(1);
    const ordered = [...quality.electrodes].sort(
      (a, b) => Number(a.name === chosen) - Number(b.name === chosen),
    );
    const levels = ({ spectrum_db }: Api["Electrode"]) =>
      hz.map((_, at) => (spectrum_db.length ? Math.max(FLOOR_DB, spectrum_db[at + 1] ?? FLOOR_DB) : null));
    return [hz, ...ordered.map(levels)];
  }, [quality, chosen]);
  const count = quality.electrodes.length;
  const options = (): PlotOptions => ({
    scales: {
      x: { time: false },
      y: {
        range: (_, low, high) => [20 * Math.floor((low ?? 0) / 20), 20 * Math.floor((high ?? 0) / 20) + 20],
      },
    },
    axes: [axis("Frequency (Hz)", { size: 24 }), axis("Power (dB re 1 µV²/Hz)", { size: 36 })],
    series: [
      {},
      ...quality.electrodes.map((_, at) => ({
        stroke: colour(at === count - 1 ? "accent" : "line-strong"),
        width: at === count - 1 ? 2 : 1,
        points: { show: false },
      })),
    ],
  });
  return (
    <Plot
      label={`Spectra of the electrodes, with ${chosen} picked out`}
      shape={String(count)}
      options={options}
      data={data}
      describe={(at) => `${chosen}: ${data[count]?.[at] ?? "–"} dB at ${data[0][at]?.toFixed(0)} Hz`}
    />
  );
}
