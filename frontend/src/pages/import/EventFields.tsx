import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Select } from "../../ui/Field";
import { sentenceCase } from "../../ui/format";
import { Notice } from "../../ui/Notice";
import { labelCounts, MEANINGS, meaningOf, suitedParadigm } from "./meanings";
import type { Upload } from "./useUpload";

const FIRST_LABELS = 12;
const OPTIONS = MEANINGS.map((value) => ({ value, name: sentenceCase(value) }));

/** A choice of meaning for each of a recording's labels. */
export function EventFields({
  upload: { recording, source, amend },
}: {
  upload: Upload;
}): JSX.Element | null {
  const [all, setAll] = useState(false);
  if (!recording || !source) return null;
  const chosen = source.event_map;
  const labels = labelCounts(recording);
  const shown = labels
    .filter(([label], rank) => all || rank < FIRST_LABELS || meaningOf(label, recording, null) !== "ignore")
    .sort(([a], [b]) => a.localeCompare(b, undefined, { numeric: true }));
  if (!labels.length)
    return <Notice tone="warn">This recording has no events, so it has no trials; choose another.</Notice>;
  return (
    <>
      <div class="fields meanings">
        {shown.map(([label, count]) => (
          <Select
            key={label}
            label={`${label} means`}
            hint={`${count} in the file`}
            options={OPTIONS}
            value={meaningOf(label, recording, chosen)}
            onChange={(meaning) =>
              amend({ event_map: { ...(chosen ?? recording.event_map), [label]: meaning } })
            }
          />
        ))}
      </div>
      {shown.length < labels.length && (
        <div class="row">
          <button type="button" class="button" onClick={() => setAll(true)}>
            Show all {labels.length} labels
          </button>
        </div>
      )}
      {!suitedParadigm(recording, chosen) && <Notice tone="warn">Say what the events mean to go on.</Notice>}
    </>
  );
}
