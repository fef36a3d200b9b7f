import type { JSX } from "preact";

export function Session(_: { id: string }): JSX.Element | null {
  return null;
}
