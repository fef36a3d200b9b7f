import type { JSX } from "preact";
import { loadParadigms } from "../../../api/paradigms";
import { givePageConsent } from "../../../scenes/consent";
import { Modal } from "../../../ui/Modal";
import { recall, remember } from "../../../ui/storage";

const MEMORY = "warned-of-flashes";

/**
 * Whether the warning must come before a run. It is about a person, so it comes again whenever the subject
 * changes. This rejects if the server does not say whether the paradigm flickers, so that no run starts.
 */
export async function needsSeizureWarning(paradigm: string, subject: string): Promise<boolean> {
  if (recall<string>(MEMORY) === subject.trim()) return false;
  return (await loadParadigms()).some(({ kind, flickers }) => kind === paradigm && flickers);
}

interface Props {
  subject: string;
  onAccept(): void;
  onClose(): void;
}

/** Asks the experimenter to check for photosensitive epilepsy before a run that flickers. */
export function SeizureWarning({ subject, onAccept, onClose }: Props): JSX.Element {
  async function accept(): Promise<void> {
    remember(MEMORY, subject.trim());
    givePageConsent();
    onAccept();
  }
  return (
    <Modal
      title="This run shows flashing light"
      action="I have asked; start"
      onSubmit={accept}
      onClose={onClose}
    >
      <p>
        Flashes can set off a seizure in people with photosensitive epilepsy, some of whom do not know that
        they have it. They will appear in this console's preview, and on the display once they are allowed
        there.
      </p>
      <p>
        Ask {subject} about seizures, in the family too, and about migraine from flicker. Stay in the room,
        and stop with <kbd>S</kbd> at any dizziness, twitching or confusion.
      </p>
    </Modal>
  );
}
