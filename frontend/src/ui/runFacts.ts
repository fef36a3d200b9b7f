import type { Api } from "../api/types";

type Run = Api["RunSummary"];

/** A person was recorded live, and no display ever showed them the run. */
export function hadNoDisplay(run: Run): boolean {
  const live = /^(brainflow|lsl):/.test(run.source) && !run.simulated;
  return live && run.displayed === false && run.status !== "running";
}

/** Why a run has no balanced accuracy, in a few words. */
export function whyNoAccuracy(run: Run): string {
  if (run.no_accuracy_reason) return "Too little usable signal";
  if (!run.decoder) return "Recorded for calibration";
  if (run.status === "running") return "Not scored yet";
  if (!run.trials) return "No finished trial";
  return run.accuracy === null ? "No decision to score" : "Only one class was cued";
}
