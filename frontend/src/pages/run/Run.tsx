import type { JSX } from "preact";
import { answer, api } from "../../api/client";
import { useLoaded } from "../../api/hooks";
import type { Api } from "../../api/types";
import { Accuracy } from "../../charts/Accuracy";
import { Facts } from "../../ui/Facts";
import { clock, dateAndTime, measure, NOTHING, percent, sentenceCase } from "../../ui/format";
import { Notice } from "../../ui/Notice";
import { Page } from "../../ui/Page";
import { RunBadges } from "../../ui/RunBadges";

export function Run({ id }: { id: string }): JSX.Element {
  const { data: run, error } = useLoaded(
    () => answer(api.GET("/api/runs/{run_id}", { params: { path: { run_id: Number(id) } } })),
    [id],
  );
  return (
    <Page title={`Run ${id}`}>
      <Notice tone="bad">{error}</Notice>
      {run && <Report run={run} />}
    </Page>
  );
}

function Report({ run }: { run: Api["RunDetail"] }): JSX.Element {
  return (
    <>
      <div class="row">
        <h1>
          <a href={`/subjects/${run.subject_id}`}>{run.subject}</a> · Run {run.id}
        </h1>
        <RunBadges run={run} />
      </div>
      <Notice tone="bad">{run.fault}</Notice>
      {run.remarks.map((remark) => (
        <Notice key={remark}>{remark}</Notice>
      ))}
      <div class="columns">
        <section class="card">
          <h2>Result</h2>
          {run.decoder && <Accuracy score={run.score} />}
          <Facts
            facts={[
              ["Trials", `${run.trials} of ${run.planned_trials}`],
              ["Plain accuracy", percent(run.accuracy)],
              ...Object.entries(run.score.measures).map((entry) => measure(...entry)),
            ]}
          />
        </section>
        <section class="card">
          <h2>What was run</h2>
          <Facts
            facts={[
              ["Started", dateAndTime(run.started_at)],
              ["Paradigm", sentenceCase(run.paradigm)],
              ["Decoder", run.decoder ? `${run.decoder}, ${run.mode}` : NOTHING],
              ["Source", run.source],
              ["Length", `${clock(run.samples / run.rate_hz)} at ${run.rate_hz} Hz`],
              ["Lost samples", run.lost_samples],
            ]}
          />
          <p class="muted small">
            Recording: <code>{run.recording}</code>
          </p>
        </section>
      </div>
    </>
  );
}
