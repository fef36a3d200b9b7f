import type { JSX } from "preact";
import { Select } from "../../../ui/Field";
import type { StepProps } from "./draft";

const SPEEDS = [
  { value: "1", name: "Real time" },
  ...["2", "4", "10"].map((value) => ({ value, name: `${value} times as fast` })),
  { value: "max", name: "Flat out" },
];

export function SpeedField({ draft, change }: StepProps): JSX.Element {
  return (
    <Select label="Speed" options={SPEEDS} value={draft.speed} onChange={(speed) => change({ speed })} />
  );
}
