import { X } from "lucide-preact";
import type { JSX } from "preact";
import type { StepProps } from "../setup/draft";
import { marksFor, withMark } from "./marks";

/** The marks that the run will start with, each with a button that takes it back. */
export function MarkList({ draft, change }: StepProps): JSX.Element | null {
  const marks = Object.entries(marksFor(draft));
  if (!marks.length) return null;
  return (
    <fieldset class="row pushed" aria-label="Channel marks">
      <span class="muted">The run starts with these marks:</span>
      {marks.map(([name, mark]) => (
        <button
          key={name}
          type="button"
          class="button slim"
          title="Take the mark back"
          aria-label={`${name} ${mark}: take the mark back`}
          onClick={() => change(withMark(draft, name, "auto"))}
        >
          {name} {mark} <X aria-hidden="true" />
        </button>
      ))}
    </fieldset>
  );
}
