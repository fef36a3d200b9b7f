import { useEffect, useState } from "preact/hooks";
import { answer, api } from "../../api/client";
import { useLoaded } from "../../api/hooks";
import { useJob } from "../../api/job";
import type { Api } from "../../api/types";

/** An ended run's analysis: at once if the server has it, else through a job. */
export function useAnalysis(runId: number) {
  const params = { path: { run_id: runId } };
  const ready = useLoaded(() => answer(api.GET("/api/runs/{run_id}/analysis", { params })), [runId]);
  const [worked, setWorked] = useState<Api["RunAnalysis"]>();
  const job = useJob();
  const start = () =>
    job.start(
      () => answer(api.POST("/api/runs/{run_id}/analysis", { params })),
      async ({ id }) => {
        const file = api.GET("/api/jobs/{job_id}/file", { params: { path: { job_id: id } } });
        setWorked((await answer<unknown>(file)) as Api["RunAnalysis"]);
      },
    );
  useEffect(() => {
    if (ready.data === null) void start();
  }, [ready.data]);
  const analysis = ready.data ?? worked;
  const stalled = ready.data === null && !worked && job.progress === null;
  return { analysis, error: ready.error, job, retry: stalled ? start : null };
}
