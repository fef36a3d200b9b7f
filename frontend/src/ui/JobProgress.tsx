import type { JSX } from "preact";
import type { Job } from "../api/job";
import { percent } from "./format";
import { Notice } from "./Notice";

export function JobProgress({ job, label }: { job: Job; label: string }): JSX.Element {
  if (job.progress === null) return <Notice tone="bad">{job.error}</Notice>;
  return (
    <div class="job">
      <span>{label}</span>
      <progress aria-label={label} value={job.progress} />
      <span class="number muted">{percent(job.progress)}</span>
      <button type="button" class="button" onClick={job.cancel}>
        Cancel
      </button>
    </div>
  );
}
