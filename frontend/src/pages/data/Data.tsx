import type { JSX } from "preact";

export function Data(): JSX.Element | null {
  return null;
}
