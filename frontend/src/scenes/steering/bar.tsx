import type { JSX } from "preact";
import { mountDrawing } from "../drawing";
import { COLOURS } from "../palette";
import { Arrow, SIDES, SIGN } from "../sides";
import { motion, Outcome, target } from "./common";

export { instruct } from "./common";

const WIDTH = 130;
const HEIGHT = 500;

function Bar({ x, fill, isTarget }: { x: number; fill: number; isTarget: boolean }): JSX.Element {
  return (
    <g transform={`translate(${x - WIDTH / 2} ${40 - HEIGHT / 2})`}>
      <rect y={HEIGHT * (1 - fill)} width={WIDTH} height={HEIGHT * fill} rx="5" fill={COLOURS.blue} />
      <rect
        x="-10"
        y="-10"
        width={WIDTH + 20}
        height={HEIGHT + 20}
        rx="14"
        fill="none"
        stroke={isTarget ? COLOURS.white : COLOURS.grey}
        stroke-width="6"
      />
    </g>
  );
}

export const mount = mountDrawing(motion, (state, shown) => {
  const cue = target(state);
  return (
    <>
      {SIDES.map((side) => (
        <Bar key={side} x={SIGN[side] * 370} fill={shown[side]} isTarget={side === cue} />
      ))}
      {cue && !state.outcome && (
        <g transform="translate(0 40)">
          <Arrow side={cue} hollow={state.phase === "preview"} />
        </g>
      )}
      <Outcome outcome={state.outcome} y={40} />
    </>
  );
});
