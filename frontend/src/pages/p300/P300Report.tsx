import type { JSX } from "preact";

export function P300Report(_: { runId: number }): JSX.Element | null {
  return null;
}
