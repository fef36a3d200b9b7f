import { mountDrawing } from "../drawing";
import { COLOURS } from "../palette";
import { SIDES, SIGN } from "../sides";
import { Goal, motion, Outcome, target } from "./common";

export { instruct } from "./common";

const RADIUS = 36;
const GOAL = { width: 450, height: 68, y: 310 };
const TOP = -210;
const DROP = GOAL.y - GOAL.height / 2 - RADIUS - TOP;

export const mount = mountDrawing(motion, (state, { position, fallen, active }) => (
  <>
    <path
      d={`M0 ${TOP + 2 * RADIUS}V${TOP + DROP + RADIUS}`}
      stroke={COLOURS.grey}
      stroke-width="3"
      stroke-dasharray="4 14"
      opacity={state.outcome ? 0 : 1}
    />
    {SIDES.map((side) => (
      <Goal key={side} x={SIGN[side] * (GOAL.width / 2 + 5)} {...GOAL} isTarget={side === target(state)} />
    ))}
    <circle
      cx={position * (GOAL.width - RADIUS)}
      cy={TOP + fallen * DROP}
      r={RADIUS}
      fill={COLOURS.blue}
      opacity={0.45 + 0.55 * active}
    />
    <Outcome outcome={state.outcome} y={0} />
  </>
));
