import { Maximize } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { useLive } from "../../api/live";
import { SubjectView } from "./SubjectView";
import { useFlashTiming } from "./timing";
import { useWarningTone } from "./tone";
import { useWindowConsent } from "./windowConsent";

/** The page on the subject's screen. Unless it is a mirror, it tells the server that it is seen, and times the flashes. */
export function Display(): JSX.Element {
  const { view, link } = useLive({ traces: false });
  const running = view.state?.run.status === "running";
  const root = useRef<HTMLElement>(null);
  const consent = useWindowConsent();
  const role = useFlashTiming(root, !new URLSearchParams(location.search).has("mirror"), {
    acceptsFlicker: consent.given,
    linkLost: link === "lost",
  });
  useWarningTone(view);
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
    <main ref={root} class="display" data-timing={role} data-running={running} onDblClick={fillScreen}>
      <h1 class="unseen">The subject's display</h1>
      <SubjectView view={view} link={link} consent={consent} />
      {role === "mirror" && <p class="display-mirror">Mirror: another display times the flashes</p>}
      {!running && (
        <div class="display-setup">
          {!consent.given && (
            <>
              <p>
                Some runs show flashing light, which can cause a seizure in people with photosensitive
                epilepsy.
              </p>
              <button type="button" class="button" onClick={consent.give}>
                Allow flashing light
              </button>
            </>
          )}
          <button key="full" type="button" class="button" onClick={fillScreen}>
            <Maximize aria-hidden="true" /> Full screen
          </button>
        </div>
      )}
    </main>
  );
}
