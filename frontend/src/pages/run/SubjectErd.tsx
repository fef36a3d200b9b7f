import type { JSX } from "preact";

export function SubjectErd(_: { subjectId: number; simulated: boolean }): JSX.Element | null {
  return null;
}
