import { CircleCheck, Coffee, type LucideIcon, Pause, Unplug } from "lucide-preact";
import type { JSX } from "preact";
import type { LinkState } from "../../api/live";
import type { RunView } from "../../api/runView";
import { type FlickerConsent, usePageConsent } from "../../scenes/consent";
import { SceneHost, withheld } from "../../scenes/SceneHost";
import { percent } from "../../ui/format";
import "./display.css";

interface Overlay {
  icon: LucideIcon;
  text: string;
  detail?: string;
}

interface Props {
  view: RunView;
  link: LinkState;
  /** To flashing light. Without one, the page's own consent applies. */
  consent?: FlickerConsent;
}

const RELAX = "Please relax and wait.";

/** What the subject sees: the scene, or in its place why nothing is happening. It fills its parent. */
export function SubjectView({ view, link, consent: own }: Props): JSX.Element {
  const pageConsent = usePageConsent();
  const consent = own ?? pageConsent;
  const { scene, state } = view;
  // A run may be paused because of the warning, so the pause must not cover it.
  const covered = scene && state && link !== "lost" && withheld(state, consent);
  const overlay = covered ? null : overlayFor(view, link);
  return (
    <div
      class="subject-view"
      data-sample={view.sample}
      data-trial={view.phase?.trial}
      data-flickers={state?.flickers}
    >
      {scene && state && <SceneHost scene={scene} state={state} consent={consent} />}
      {overlay && (
        <div class="subject-view-overlay" role="status">
          <overlay.icon aria-hidden="true" />
          <p class="subject-view-text">{overlay.text}</p>
          {overlay.detail && <p class="subject-view-detail">{overlay.detail}</p>}
        </div>
      )}
      {state?.run.simulated && <p class="subject-view-mark">Simulated</p>}
    </div>
  );
}

function overlayFor({ state }: RunView, link: LinkState): Overlay | null {
  if (link === "lost") return { icon: Unplug, text: "The link is lost", detail: "Trying to connect again." };
  if (link === "connecting") return null;
  if (!state) return { icon: Coffee, text: "Sit back and relax", detail: "The run will start here." };
  if (state.run.status !== "running") {
    const { balanced_accuracy: accuracy, chance } = state.run;
    const detail = accuracy == null ? "" : `${percent(accuracy)} right, where chance is ${percent(chance)}.`;
    return { icon: CircleCheck, text: "The run is over. Have a rest.", detail };
  }
  if (!state.feedback) return { icon: Pause, text: "Feedback has stopped", detail: RELAX };
  // The reason is for the experimenter, and may name a channel or a port.
  return state.paused ? { icon: Pause, text: "Paused", detail: RELAX } : null;
}
