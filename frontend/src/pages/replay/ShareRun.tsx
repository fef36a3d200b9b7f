import type { JSX } from "preact";

export function ShareRun(_: { runId: number }): JSX.Element | null {
  return null;
}
