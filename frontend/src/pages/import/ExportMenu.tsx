import type { JSX } from "preact";

export function ExportMenu(_: { runId?: number; subjectId?: number }): JSX.Element | null {
  return null;
}
