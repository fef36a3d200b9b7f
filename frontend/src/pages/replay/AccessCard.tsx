import type { JSX } from "preact";

export function AccessCard(): JSX.Element | null {
  return null;
}
