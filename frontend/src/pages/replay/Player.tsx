import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { RunView } from "../../api/runView";
import type { Api } from "../../api/types";
import { Accuracy } from "../../charts/Accuracy";
import { TRACE_SPACING_UV, Traces } from "../../charts/Traces";
import { LivePanel } from "../../families/LivePanel";
import { Facts } from "../../ui/Facts";
import { SubjectView } from "../display/SubjectView";
import { Controls } from "./Controls";
import { atStart, Playback } from "./playback";
import { ReplayUnavailable } from "./ReplayUnavailable";
import type { ReplaySource } from "./source";
import "./player.css";

export interface PlayerProps {
  outline: Api["Outline"];
  /** It is opened once: another run needs another `key`. */
  source: ReplaySource;
}

/** Plays a run again: the subject's view, the score, the decoder's output and the EEG. */
export function Player({ outline, source }: PlayerProps): JSX.Element {
  const [showing, setShowing] = useState(atStart(outline));
  const [accepted, setAccepted] = useState(false);
  const playback = useRef<Playback | null>(null);
  useEffect(() => {
    const opened = new Playback(source, outline, setShowing);
    const pauseIfHidden = () => document.hidden && opened.setPlaying(false);
    playback.current = opened;
    document.addEventListener("visibilitychange", pauseIfHidden);
    return () => {
      document.removeEventListener("visibilitychange", pauseIfHidden);
      opened.close();
    };
  }, []);
  if (showing.ended !== null) return <ReplayUnavailable>{showing.ended}</ReplayUnavailable>;
  const { view, link } = showing;
  // Each replay asks for itself: other people may be watching than at an earlier warning.
  function accept(): void {
    setAccepted(true);
    playback.current?.setPlaying(true);
  }
  return (
    <div class="player" data-traces={outline.traces}>
      <section class="player-screen" aria-label="What the subject saw">
        <div class="player-view">
          <SubjectView view={view} link={link} consent={{ given: accepted, give: accept }} />
          {link === "connecting" && <p class="player-waiting">Loading the replay…</p>}
        </div>
        <Controls outline={outline} showing={showing} playback={playback} />
      </section>
      <Score view={view} />
      <section class="card player-evidence">
        <LivePanel view={view} rateHz={outline.rate_hz} />
      </section>
      {outline.traces && (
        <section class="card player-traces">
          <div class="row">
            <h2>EEG</h2>
            <span class="muted small pushed">1–35 Hz, {TRACE_SPACING_UV} µV between rows</span>
          </div>
          <Traces blocks={view.traces} rateHz={outline.rate_hz} badSpans={view.badSpans} />
        </section>
      )}
    </div>
  );
}

function Score({ view }: { view: RunView }): JSX.Element {
  const run = view.state?.run;
  return (
    <section class="card player-score" aria-label="Score so far">
      {run?.decoder !== null ? (
        <Accuracy score={view.score} chance={run?.chance} />
      ) : (
        <p class="muted">This run was recorded, not decoded.</p>
      )}
      {run?.seen_before && (
        <p class="small">
          The decoder had already learned from this recording, so this figure proves nothing.
        </p>
      )}
      {run && (
        <Facts
          facts={[
            ["Trial", `${view.phase?.trial ?? 1} of ${run.planned_trials}`],
            ["Decoder", run.decoder ?? "None"],
            ["Lost samples", view.lostSamples],
          ]}
        />
      )}
    </section>
  );
}
