import type { JSX } from "preact";
import type { Api } from "../api/types";
import { ChanceBar } from "../charts/ChanceBar";
import { dateAndTime, NOTHING, percent, sentenceCase } from "./format";
import { RunBadges } from "./RunBadges";

/** Takes the runs oldest first, as the API gives them, and shows the newest on top. */
export function RunTable({
  runs,
  withSubject,
}: {
  runs: Api["RunSummary"][];
  withSubject?: boolean;
}): JSX.Element {
  return (
    <div class="scrolls">
      <table>
        <thead>
          <tr>
            <th>Run</th>
            {withSubject && <th>Subject</th>}
            <th>Started</th>
            <th>Paradigm</th>
            <th>Decoder</th>
            <th>Source</th>
            <th>Status</th>
            <th class="number">Balanced accuracy</th>
            <th>Against chance</th>
          </tr>
        </thead>
        <tbody>
          {runs.toReversed().map((run) => (
            <tr key={run.id}>
              <td>
                <a href={`/runs/${run.id}`}>Run {run.id}</a>
              </td>
              {withSubject && (
                <td>
                  <a href={`/subjects/${run.subject_id}`}>{run.subject}</a>
                </td>
              )}
              <td>{dateAndTime(run.started_at)}</td>
              <td>{sentenceCase(run.paradigm)}</td>
              <td>{run.decoder ? `${run.decoder}, ${run.mode}` : NOTHING}</td>
              <td>{run.source}</td>
              <td>
                <RunBadges run={run} />
              </td>
              <td class="number">{percent(run.balanced_accuracy)}</td>
              <td>{run.balanced_accuracy !== null && <ChanceBar score={run} />}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
