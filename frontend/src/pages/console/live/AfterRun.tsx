import type { JSX } from "preact";
import type { Api } from "../../../api/types";

export function AfterRun({ run }: { run: Api["RunSummary"] }): JSX.Element {
  return (
    <>
      <a class="button" href={`/runs/${run.id}`}>
        Report
      </a>
      <a class="button" href={`/subjects/${run.subject_id}`}>
        Subject's runs
      </a>
      <a class="button primary" href={`/console?subject=${encodeURIComponent(run.subject)}&step=run`}>
        Next run
      </a>
    </>
  );
}
