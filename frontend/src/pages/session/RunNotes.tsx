import type { JSX } from "preact";

export function RunNotes(_: { runId: number }): JSX.Element | null {
  return null;
}
