import type { JSX } from "preact";
import { COLOURS } from "../palette";

const FINGERS = [
  { x: 66, y: -88, length: 170, splay: 26 },
  { x: 20, y: -98, length: 190, splay: 4 },
  { x: -26, y: -92, length: 172, splay: -16 },
  { x: -70, y: -72, length: 135, splay: -44 },
];

function Digit({ path, width }: { path: string; width: number }): JSX.Element {
  return (
    <g fill="none" stroke-linecap="round" stroke-linejoin="round">
      <path d={path} stroke={COLOURS.skinShade} stroke-width={width + 6} />
      <path d={path} stroke={COLOURS.skin} stroke-width={width} />
    </g>
  );
}

/** A right hand, palm towards the viewer, that folds over `held`. The palm is at the origin. */
export function FlatHand({ closure, held }: { closure: number; held?: JSX.Element }): JSX.Element {
  const open = 1 - closure;
  return (
    <>
      <path
        d="M-92 -76Q0 -130 88 -92L104 40Q96 100 60 140L90 1500H-100L-62 140Q-104 70 -92 -76Z"
        fill={COLOURS.skin}
        stroke={COLOURS.skinShade}
        stroke-width="3"
      />
      {held}
      {FINGERS.map(({ x, y, length, splay }) => {
        const knuckle = `${x + splay * open * 0.5} ${y - length * (0.2 + 0.3 * open)}`;
        const tip = `${x + splay * open - x * 0.12 * closure} ${y - length * (1.4 * open - 0.4)}`;
        return <Digit key={x} path={`M${x} ${y}L${knuckle}L${tip}`} width={39} />;
      })}
      <Digit
        path={`M72 78L${108 + 36 * open} ${42 - 14 * open}L${36 + 156 * open} ${28 - 62 * open}`}
        width={46}
      />
    </>
  );
}
