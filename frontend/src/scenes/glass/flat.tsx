import { mountDrawing } from "../drawing";
import { FlatHand } from "../hand/FlatHand";
import { COLOURS } from "../palette";
import { grip, motion } from "./motion";

const BASE = 250;
const HEIGHT = 360;

export const mountFlat = mountDrawing(motion, (_, shown) => {
  const { reach, fill, pouring, slip } = shown;
  const depth = fill * (HEIGHT - 40);
  const away = 45 + 360 * (1 - reach);
  const glass = (
    <g transform={`rotate(90) translate(${-away} -90) rotate(${-12 * slip} -85 ${BASE})`}>
      <rect x="-85" y={BASE - HEIGHT} width="170" height={HEIGHT} fill="#2b323c" opacity="0.7" />
      <rect x="-85" y={BASE - depth} width="170" height={depth} fill={COLOURS.blue} />
      <path
        d={`M-85 ${BASE - HEIGHT}V${BASE}H85V${BASE - HEIGHT}`}
        fill="none"
        stroke={slip > 0.5 ? COLOURS.amber : COLOURS.white}
        stroke-width="8"
        stroke-linejoin="round"
      />
    </g>
  );
  return (
    <>
      <rect x="-3000" y={BASE + 4} width="6000" height="1500" fill={COLOURS.table} />
      <g transform={`translate(${away} 90) rotate(-90)`}>
        <FlatHand closure={grip(shown)} held={glass} />
      </g>
      <rect
        x="-7"
        y="-220"
        width="14"
        height={220 + BASE - depth}
        rx="7"
        fill={COLOURS.blue}
        opacity={pouring}
      />
    </>
  );
});
