import type { JSX } from "preact";

export function Import(): JSX.Element | null {
  return null;
}
