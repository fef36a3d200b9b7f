import type { JSX } from "preact";

export function Calibrate(): JSX.Element | null {
  return null;
}
