import { mountDrawing } from "../drawing";
import { COLOURS } from "../palette";
import { SIDES, SIGN } from "../sides";
import { Goal, motion, Outcome, target } from "./common";

export { instruct } from "./common";

const GOAL_X = 440;
const GOAL_WIDTH = 68;
const ARM = 48;
const TRAVEL = GOAL_X - GOAL_WIDTH / 2 - ARM;

export const mount = mountDrawing(motion, (state, { position, active }) => (
  <>
    {SIDES.map((side) => (
      <Goal
        key={side}
        x={SIGN[side] * GOAL_X}
        y={40}
        width={GOAL_WIDTH}
        height={440}
        isTarget={side === target(state)}
      />
    ))}
    <path
      d={`M${-ARM} 0H${ARM}M0 ${-ARM}V${ARM}`}
      transform={`translate(${position * TRAVEL} 40)`}
      stroke={COLOURS.blue}
      stroke-width="24"
      opacity={0.45 + 0.55 * active}
    />
    <Outcome outcome={state.outcome} y={-120} />
  </>
));
