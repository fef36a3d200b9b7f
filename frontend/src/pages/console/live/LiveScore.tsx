import type { JSX } from "preact";
import type { RunView } from "../../../api/runView";
import type { Api } from "../../../api/types";
import { Accuracy } from "../../../charts/Accuracy";
import { Facts } from "../../../ui/Facts";
import { clock, percent } from "../../../ui/format";
import { Delay } from "./Delay";

/** The run's score so far, or why it has none, with its progress and the health of its signal. */
export function LiveScore({ view, state }: { view: RunView; state: Api["RunState"] }): JSX.Element {
  const { run } = state;
  const running = run.status === "running";
  const { usable_share, no_accuracy_reason } = (running && view.score) || run;
  return (
    <section class="card live-score" aria-label="Score and health">
      {!run.decoder ? (
        <p class="muted">This run is recorded, not decoded.</p>
      ) : no_accuracy_reason ? (
        <div class="live-no-accuracy">
          <strong>No accuracy{running && " so far"}</strong>
          <p class="small">{no_accuracy_reason}</p>
        </div>
      ) : (
        <Accuracy score={view.score} chance={run.chance} />
      )}
      <Facts
        facts={[
          ["Trial", `${view.phase?.trial ?? 1} of ${run.planned_trials}`],
          ["Void, not repeated", view.voidTrials],
          ["Usable signal", percent(usable_share && Math.floor(100 * usable_share + 1e-9) / 100)],
          ["Time", clock(view.sample / run.rate_hz)],
          ["Lost samples", view.lostSamples],
          ["Delay to screen", <Delay key={run.id} latest={view.latest} running={running} />],
        ]}
      />
    </section>
  );
}
