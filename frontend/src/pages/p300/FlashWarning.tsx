import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { recall, remember } from "../../ui/memory";
import "./p300.css";

const MEMORY = "warned-of-flashes";

/** The warning is about a person, so it comes again whenever the subject changes. */
export function needsFlashWarning(paradigm: string, subject: string): boolean {
  return paradigm === "p300" && recall<string>(MEMORY) !== subject.trim();
}

interface Props {
  subject: string;
  onAccept(): void;
  onClose(): void;
}

export function FlashWarning({ subject, onAccept, onClose }: Props): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  function accept(): void {
    remember(MEMORY, subject.trim());
    onClose();
    onAccept();
  }
  return (
    <dialog ref={dialog} class="flash-warning" aria-labelledby="flash-warning" onClose={onClose}>
      <div class="stack">
        <h2 id="flash-warning">This run shows flashing light</h2>
        <p>
          Flashes can set off a seizure in people with photosensitive epilepsy, some of whom do not know that
          they have it. They appear on the display and in this console's mirror.
        </p>
        <p>
          Ask {subject} about seizures, in the family too, and about migraine from flicker. Stay in the room,
          and stop with <kbd>S</kbd> at any dizziness, twitching or confusion.
        </p>
        <div class="row">
          <button type="button" class="button" onClick={onClose}>
            Cancel
          </button>
          <button type="button" class="button primary" onClick={accept}>
            I have asked; start
          </button>
        </div>
      </div>
    </dialog>
  );
}
