import { ExternalLink } from "lucide-preact";
import type { JSX } from "preact";
import { Facts } from "../../../ui/Facts";
import { NOTHING, sentenceCase } from "../../../ui/format";
import type { StepProps } from "./draft";
import { SOURCES } from "./SourceStep";

export function RunStep({ draft }: StepProps): JSX.Element {
  return (
    <>
      <Facts
        facts={[
          ["Subject", draft.subject || NOTHING],
          ["Source", SOURCES[draft.source].name],
          ["Paradigm", sentenceCase(draft.paradigm)],
          ["Decoder", draft.decoders[draft.paradigm] ?? "Default"],
          ["Learning", sentenceCase(draft.mode || "as suggested")],
        ]}
      />
      <p class="muted">
        Open the display, move it to the subject's screen and make it fill the screen. During the run{" "}
        <kbd>P</kbd> pauses and <kbd>S</kbd> stops.
      </p>
      <div class="row">
        <a class="button" href="/display" target="muloop-display">
          <ExternalLink aria-hidden="true" /> Open the display
        </a>
      </div>
    </>
  );
}
