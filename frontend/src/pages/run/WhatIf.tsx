import type { JSX } from "preact";

export function WhatIf(_: { scope: "runs" | "sessions"; id: string }): JSX.Element | null {
  return null;
}
