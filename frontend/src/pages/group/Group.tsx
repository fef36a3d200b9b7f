import type { JSX } from "preact";

export function Group(): JSX.Element | null {
  return null;
}
