import type { JSX } from "preact";

export function CalibrationReport(_: { id: string }): JSX.Element | null {
  return null;
}
