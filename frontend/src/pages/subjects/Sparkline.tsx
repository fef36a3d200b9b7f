import type { JSX } from "preact";
import { percent } from "../../ui/format";

const WIDTH = 120;
const HEIGHT = 30;
const PAD = 3;

/** Subjects with the same chance share a scale, unless a run falls far below it. */
export function Sparkline({ values, chance }: { values: number[]; chance: number }): JSX.Element {
  const lowest = Math.min(Math.max(0, chance - 0.15), ...values);
  const x = (index: number) =>
    WIDTH - PAD - ((values.length - 1 - index) * (WIDTH - 2 * PAD)) / Math.max(1, values.length - 1);
  const y = (value: number) => HEIGHT - PAD - ((value - lowest) / (1 - lowest)) * (HEIGHT - 2 * PAD);
  return (
    <svg class="sparkline" width={WIDTH} height={HEIGHT} role="img">
      <title>{`${values.map(percent).join(", ")}; chance is ${percent(chance)}`}</title>
      <path d={`M0 ${y(chance)}H${WIDTH}`} />
      <polyline points={values.map((value, index) => `${x(index)},${y(value)}`).join(" ")} />
      <circle cx={x(values.length - 1)} cy={y(values.at(-1) ?? chance)} r="2.5" />
    </svg>
  );
}
