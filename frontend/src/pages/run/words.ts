import type { Api } from "../../api/types";
import { NOTHING } from "../../ui/format";

export const CONTRASTS: Record<string, { name: string; positive: string; negative: string }> = {
  grasp: { name: "Imagery against rest", positive: "imagery", negative: "rest" },
  "left-right": { name: "Left against right", positive: "right", negative: "left" },
  "right-hand": { name: "Right hand", positive: "right", negative: "rest" },
  "left-hand": { name: "Left hand", positive: "left", negative: "rest" },
};

export const OUTCOMES = {
  completed: { name: "Completed", sign: "", tone: "plain" },
  hit: { name: "Hit", sign: "✓", tone: "good" },
  miss: { name: "Miss", sign: "✕", tone: "bad" },
  failed: { name: "Failed", sign: "✕", tone: "bad" },
  timeout: { name: "Time-out", sign: "–", tone: "warn" },
  void: { name: "Void", sign: "", tone: "void" },
};

/** A trial's outcome, with the cause if it is void. */
export function outcomeName({ outcome, unusable }: Api["TrialResult"]): string {
  const { name } = OUTCOMES[outcome];
  return outcome === "void" ? `${name}: ${unusable ? "unusable signal" : "paused"}` : name;
}

export function signedPercent(change: number | null | undefined): string {
  if (change == null) return NOTHING;
  const whole = Math.round(change);
  return `${whole < 0 ? "−" : whole > 0 ? "+" : ""}${Math.abs(whole)}%`;
}

/** The number of decisions, over all classes. */
export function total(decided: Record<string, number>): number {
  return Object.values(decided).reduce((sum, count) => sum + count, 0);
}

/** How many of a trial's scored decisions were right, and how many there were. */
export function tally(result: Api["TrialResult"]): [right: number, of: number] {
  return result.stretches.reduce<[number, number]>(
    ([right, of], { truth, decided }) => [right + (decided[truth] ?? 0), of + total(decided)],
    [0, 0],
  );
}
