import type { JSX } from "preact";
import type { Api } from "../../api/types";
import { clock, sentenceCase } from "../../ui/format";
import type { Report } from "./words";

const REASONS: Record<Api["LeftOutTrial"]["reason"], string> = {
  short: "The cue was too short",
  gap: "Samples were lost",
  flat: "The signal was flat",
  artefact: "A gross artefact",
  electrode: "An electrode was loose, humming or marked as bad",
  repeat: "It repeats an earlier trial",
};

type Flagged = Omit<Api["LeftOutTrial"], "reason"> & { why: string };

/** The trials in which an arm moved, and those that were left out. */
export function FlaggedTrials({ report }: { report: Report }): JSX.Element {
  const { emg_channels: emg, moved, left_out: leftOut } = report;
  return (
    <div class="columns">
      <section class="card" aria-label="Real movement">
        <h2>Real movement</h2>
        <p class="muted">
          {emg.length === 0
            ? "There is no EMG channel, so nothing shows whether an arm really moved."
            : moved.length === 0
              ? `No trial shows movement on ${emg.join(", ")}.`
              : `An arm moved in ${moved.length} of the trials. They were kept, and can flatter the accuracy.`}
        </p>
        <Trials
          heading="EMG"
          trials={moved.map((trial) => ({ ...trial, why: `${trial.channel}, ${trial.times_rest} × rest` }))}
        />
      </section>
      <section class="card" aria-label="Trials left out">
        <h2>Trials left out</h2>
        {leftOut.length === 0 && <p class="muted">Every trial was used.</p>}
        <Trials
          heading="Reason"
          trials={leftOut.map((trial) => ({ ...trial, why: REASONS[trial.reason] }))}
        />
      </section>
    </div>
  );
}

function Trials({ heading, trials }: { heading: string; trials: Flagged[] }): JSX.Element | null {
  if (trials.length === 0) return null;
  return (
    <details open={trials.length <= 8}>
      <summary>{trials.length === 1 ? "1 trial" : `${trials.length} trials`}</summary>
      <table class="wraps">
        <thead>
          <tr>
            <th>Recording</th>
            <th class="number">Cue</th>
            <th class="number">At</th>
            <th>Hand</th>
            <th>{heading}</th>
          </tr>
        </thead>
        <tbody>
          {trials.map(({ recording, number, onset_s, side, why }, index) => (
            <tr key={index}>
              <td>{recording}</td>
              <td class="number">{number}</td>
              <td class="number">{clock(onset_s)}</td>
              <td>{sentenceCase(side)}</td>
              <td>{why}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </details>
  );
}
