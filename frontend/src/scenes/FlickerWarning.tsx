import { FastForward, TriangleAlert } from "lucide-preact";
import type { JSX } from "preact";

/** Stands in for a scene that flickers. Its button is never focused for the viewer: no stray key may press it. */
export function FlickerWarning({ onAccept }: { onAccept(): void }): JSX.Element {
  return (
    <div class="scene-cover" role="alert">
      <TriangleAlert aria-hidden="true" />
      <p class="scene-cover-title">This run shows flashing light</p>
      <p>
        Flashes can cause a seizure in people with photosensitive epilepsy. Go on only if they are safe for
        everyone who can see this screen.
      </p>
      <button type="button" onClick={onAccept}>
        Show the flashes
      </button>
    </div>
  );
}

/** Stands in for a scene that would flicker faster than it was designed to. */
export function TooFastToShow(): JSX.Element {
  return (
    <div class="scene-cover" role="status">
      <FastForward aria-hidden="true" />
      <p class="scene-cover-title">This run is sped up</p>
      <p>
        Its flashes would be too fast to be safe, so they are not shown. Its replay shows them in real time.
      </p>
    </div>
  );
}
