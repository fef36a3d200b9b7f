import { useEffect, useMemo, useState } from "preact/hooks";
import { answer, api } from "../../api/client";
import { type Loaded, useLoaded } from "../../api/hooks";
import type { Api } from "../../api/types";

export function useTodaysSession(subject: string): Loaded<Api["SessionDetail"] | null> {
  return useLoaded(
    async () =>
      subject.trim() ? answer(api.GET("/api/sessions/today", { params: { query: { subject } } })) : null,
    [subject],
  );
}

/** Whole seconds of rest left. The server keeps the time, so a reload does not restart it. */
export function useRest(plan: Api["PlanProgress"] | null | undefined): number {
  const ends = useMemo(() => Date.now() + 1000 * (plan?.rest_left_s ?? 0), [plan]);
  const [, tick] = useState(0);
  const left = Math.max(0, Math.ceil((ends - Date.now()) / 1000));
  const resting = left > 0;
  useEffect(() => {
    if (!resting) return;
    const timer = setInterval(() => tick(Date.now()), 250);
    return () => clearInterval(timer);
  }, [resting]);
  return left;
}
