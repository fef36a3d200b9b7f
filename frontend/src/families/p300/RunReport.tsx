import type { JSX } from "preact";
import { answer, api } from "../../api/client";
import { useLoaded } from "../../api/hooks";
import type { Api } from "../../api/types";
import { Facts } from "../../ui/Facts";
import { measure, NOTHING, percent, sentenceCase } from "../../ui/format";
import { Notice } from "../../ui/Notice";
import { ByBlocks } from "./ByBlocks";
import "./p300.css";
import { Responses } from "./Responses";

type Report = Api["P300RunReport"];
type Run = Api["RunDetail"];

/** A P300 run's average responses, accuracy against blocks, selections and timing. */
export function RunReport({ runId }: { runId: number }): JSX.Element | null {
  const params = { path: { run_id: runId } };
  const { data, error } = useLoaded(
    () =>
      Promise.all([
        answer(api.GET("/api/runs/{run_id}/p300", { params })),
        answer(api.GET("/api/runs/{run_id}", { params })),
      ]),
    [runId],
  );
  if (!data) return <Notice tone="bad">{error}</Notice>;
  const [report, run] = data;
  const { figures } = report;
  if (!figures) return <Notice>No flash was shown in this run; start another from the console.</Notice>;
  return (
    <>
      <Responses report={figures} />
      <ByBlocks report={figures} />
      <Notice>{figures.by_blocks.length === 0 && whyNoAccuracy(report, run)}</Notice>
      <div class="columns">
        <Selections selections={report.selections} run={run} />
        <section class="card">
          <h2>Flashes and their timing</h2>
          <Facts
            facts={[
              ["Kind of run", sentenceCase(report.settings.purpose ?? "")],
              ["Flashes", figures.n_flashes],
              ["Unusable", figures.n_unusable],
              ["Single-flash AUC", figures.auc?.toFixed(2) ?? NOTHING],
              ...Object.entries(report.timing).map((entry) => measure(...entry)),
              ["Fixed offset", `${report.settings.offset_ms} ms`],
            ]}
          />
          <p class="muted small">
            {report.timing.display_flashes
              ? "Each flash was placed where the display drew it. The screen's and the amplifier's own delays cannot be seen from software; measure them with the photodiode patch."
              : "No display timed these flashes: planned or recorded times stood in."}
          </p>
        </section>
      </div>
    </>
  );
}

function whyNoAccuracy({ settings }: Report, run: Run): string {
  if (run.no_accuracy_reason)
    return "With so little usable signal there is no AUC and no accuracy against blocks.";
  return settings.purpose === "free"
    ? "Free choice names no target, so it has no averages and no accuracy."
    : "No selection was decided by a trained model; do a scored run to see accuracy against blocks.";
}

function Selections({ selections, run }: Pick<Report, "selections"> & { run: Run }): JSX.Element {
  const voids = run.trial_list
    .filter(({ result }) => result.unusable)
    .map(({ number, result }) => ({
      trial: number,
      target: result.target,
      chosen: null,
      blocks: null,
      confidence: null,
    }));
  const rows = [...selections, ...voids].toSorted((a, b) => a.trial - b.trial);
  return (
    <section class="card">
      <h2>Selections</h2>
      <table>
        <thead>
          <tr>
            {["Trial", "Target", "Chosen", "Blocks", "Confidence"].map((name) => (
              <th key={name}>{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ trial, target, chosen, blocks, confidence }) => (
            <tr key={trial}>
              <td>{trial}</td>
              <td>{target ?? NOTHING}</td>
              <td>
                {voids.some((each) => each.trial === trial) ? (
                  <span class="badge">Void: unusable signal</span>
                ) : (
                  (chosen ?? NOTHING)
                )}{" "}
                {target && chosen && chosen !== target && (
                  <span class="badge" data-tone="warn">
                    Wrong
                  </span>
                )}
              </td>
              <td>{blocks?.toFixed(1) ?? NOTHING}</td>
              <td>{percent(confidence)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}
