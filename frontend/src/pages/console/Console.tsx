import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { useLocation } from "preact-iso";
import { useLive } from "../../api/live";
import { Page } from "../../ui/Page";
import "./console.css";
import { LiveRun } from "./live/LiveRun";
import { Setup } from "./setup/Setup";

/** Shows the live run if there is one, or the one just ended; otherwise sets up the next. */
export function Console(): JSX.Element {
  const { query, route } = useLocation();
  const { view, link } = useLive({ traces: true });
  const run = view.state?.run;
  const liveId = run?.status === "running" ? String(run.id) : null;

  useEffect(() => {
    if (liveId && query.run !== liveId) route(`/console?run=${liveId}`, true);
  }, [liveId, query.run, route]);

  if (view.state && (liveId || query.run === String(run?.id))) {
    return <LiveRun view={view} state={view.state} link={link} />;
  }
  return <Page title="Console">{link !== "connecting" && <Setup lastRun={view} />}</Page>;
}
