import type { JSX } from "preact";
import type { LinkState } from "../../../api/live";
import type { RunView } from "../../../api/runView";
import type { Api } from "../../../api/types";
import { TRACE_SPACING_UV, Traces } from "../../../charts/Traces";
import { LivePanel } from "../../../families/LivePanel";
import { sentenceCase } from "../../../ui/format";
import { Page } from "../../../ui/Page";
import { RunBadges } from "../../../ui/RunBadges";
import { SubjectView } from "../../display/SubjectView";
import { AfterRun } from "./AfterRun";
import { ChannelMarks } from "./ChannelMarks";
import { LiveNotices } from "./LiveNotices";
import { LiveScore } from "./LiveScore";
import "./live.css";
import { RunControls } from "./RunControls";

interface Props {
  view: RunView;
  state: Api["RunState"];
  link: LinkState;
}

/** The console during a run: the subject's view, the EEG, the decoder's output and the score. */
export function LiveRun({ view, state, link }: Props): JSX.Element {
  const { run } = state;
  const running = run.status === "running";
  const rateHz = state.montage.rate_hz;
  const decoding = run.decoder ? ` · ${run.decoder}, ${run.mode}` : "";
  return (
    <Page title={`Run ${run.id}`} fills>
      <div class="row">
        <h1>{run.subject}</h1>
        <span class="muted">
          {sentenceCase(run.paradigm)}
          {decoding} · {run.source}
        </span>
        <RunBadges run={run} paused={Boolean(state.paused)} />
        <div class="row pushed">
          {running ? <RunControls state={state} /> : <AfterRun run={run} view={view} />}
        </div>
      </div>
      <LiveNotices view={view} state={state} link={link} />
      <div class="live">
        <section class="live-mirror" aria-label="The subject's display">
          <SubjectView view={view} link={link} />
        </section>
        <section class="card live-traces">
          <div class="row">
            <h2>EEG</h2>
            <span class="muted small pushed">1–35 Hz, {TRACE_SPACING_UV} µV between rows</span>
            {running && state.feedback && <ChannelMarks key={run.id} view={view} state={state} />}
          </div>
          <Traces blocks={view.traces} rateHz={rateHz} badSpans={view.badSpans} />
          {state.remarks.length > 0 && <p class="muted small">{state.remarks.join(" ")}</p>}
        </section>
        <section class="card live-evidence">
          <LivePanel view={view} rateHz={rateHz} />
        </section>
        <LiveScore view={view} state={state} />
      </div>
    </Page>
  );
}
