import type { JSX } from "preact";
import type { LinkState } from "../../../api/live";
import type { RunView } from "../../../api/runView";
import type { Api } from "../../../api/types";
import { Notice } from "../../../ui/Notice";
import { sourceKind } from "../../subjects/words";
import { consequence, faults } from "./badChannelText";
import { waitsForFix } from "./RunControls";

interface Props {
  view: RunView;
  state: Api["RunState"];
  link: LinkState;
}

/** What the experimenter must know now: a fault, a pause, bad channels, or that the subject sees nothing. */
export function LiveNotices({ view, state, link }: Props): JSX.Element {
  const { run } = state;
  const running = run.status === "running";
  const bad = running && state.feedback ? view.badChannels : [];
  const expected = bad.every(({ cause }) => cause === "marked" || cause === "absent");
  const overruled = view.markedGood.length
    ? ` Marked as good, and so not left out: ${view.markedGood.join(", ")}.`
    : "";
  const unseen = run.displayed === false && ["brainflow", "lsl"].includes(sourceKind(run));
  return (
    <div class="live-notices">
      <Notice tone="bad">
        {link === "lost" ? "The link to the server is lost; trying again." : run.fault}
      </Notice>
      {running && (
        <Notice tone="warn">
          {waitsForFix(state) ? (
            <>
              <strong>Paused until this is fixed.</strong> {state.paused} The recording goes on.
            </>
          ) : (
            (state.paused ?? state.warning ?? (view.signalProblem && view.signalProblem + overruled))
          )}
        </Notice>
      )}
      {bad.length > 0 && (
        <Notice tone={expected ? "plain" : "warn"}>
          {faults(bad).map(({ problem, advice }) => (
            <span key={problem}>
              <strong>{problem}</strong> {advice}{" "}
            </span>
          ))}
          {!view.signalProblem && consequence(bad, state)}
        </Notice>
      )}
      {running && unseen && !waitsForFix(state) && (
        <Notice tone="warn">
          <strong>No display is open,</strong> so the subject may see no cues.{" "}
          <a href="/display" target="muloop-display">
            Open the display
          </a>
        </Notice>
      )}
    </div>
  );
}
