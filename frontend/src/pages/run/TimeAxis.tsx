import type { JSX } from "preact";
import { clock } from "../../ui/format";
import { ticksBetween } from "./paths";

/** A labelled axis of a run's time, `width` pixels long, for a place inside an SVG. */
export function TimeAxis({ fromS, toS, width }: { fromS: number; toS: number; width: number }): JSX.Element {
  const x = (seconds: number) => ((seconds - fromS) / (toS - fromS)) * width;
  return (
    <>
      <line class="rule" x2={width} />
      {ticksBetween(fromS, toS, width / 80).map((seconds) => (
        <g key={seconds} transform={`translate(${x(seconds)} 0)`}>
          <line class="rule" y2={4} />
          <text y={17} text-anchor={x(seconds) > width - 20 ? "end" : "middle"}>
            {clock(seconds)}
          </text>
        </g>
      ))}
      <text x={width / 2} y={34} text-anchor="middle">
        Time (min:s)
      </text>
    </>
  );
}
