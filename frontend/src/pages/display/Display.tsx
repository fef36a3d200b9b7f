import { Maximize } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { useLive } from "../../api/live";
import { Stage } from "./Stage";

export function Display(): JSX.Element {
  const { view, link } = useLive({ traces: false });
  const running = view.state?.run.status === "running";
  useEffect(() => {
    document.title = "Display · muloop";
  }, []);
  useEffect(() => {
    // The subject touches nothing, so the screen would otherwise go to sleep.
    const awake = running ? navigator.wakeLock?.request("screen").catch(() => null) : null;
    return () => void awake?.then((lock) => lock?.release());
  }, [running]);
  const fillScreen = () => document.documentElement.requestFullscreen().catch(() => null);
  return (
    <main class="display" data-running={running} onDblClick={fillScreen}>
      <h1 class="unseen">The subject's display</h1>
      <Stage view={view} link={link} />
      {!running && (
        <button type="button" class="button" onClick={fillScreen}>
          <Maximize aria-hidden="true" /> Full screen
        </button>
      )}
    </main>
  );
}
