import type { JSX } from "preact";
import type { StepProps } from "./draft";

export function SignalStep(_: StepProps): JSX.Element {
  return (
    <p class="muted">The traces show as soon as the run starts, and flat or loose electrodes are named.</p>
  );
}
