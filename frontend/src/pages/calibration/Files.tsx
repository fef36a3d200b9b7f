import type { JSX } from "preact";
import { answer, api } from "../../api/client";
import { type Action, useLoaded } from "../../api/hooks";
import type { Api } from "../../api/types";
import { sendFiles } from "../../api/upload";
import { Field, Select } from "../../ui/Field";
import { clock, sentenceCase } from "../../ui/format";
import { Notice } from "../../ui/Notice";
import { byRecording } from "./recordings";

const MOST_RECORDINGS = 10;
const MOST_LABELS = 24;
const MEANINGS = ["ignore", "rest", "left", "right"];

export type Upload = Api["UploadSettings-Input"];

interface Props {
  /** They share their rate, unit and event map. */
  uploads: Upload[];
  sending: Action;
  onChange(uploads: Upload[]): void;
}

export function Files({ uploads, sending, onChange }: Props): JSX.Element {
  const first = uploads[0];
  const inspected = useLoaded(
    () => Promise.all(uploads.map(inspect)),
    [first?.upload, first?.rate_hz, first?.unit],
  );
  const recordings = first ? (inspected.data ?? []) : [];
  const remarks = [...new Set(recordings.flatMap((recording) => recording.remarks))];
  const amend = (changes: Partial<Upload>) => onChange(uploads.map((upload) => ({ ...upload, ...changes })));
  const choose = (files: File[]) =>
    sending.run(async () => {
      onChange([]);
      const groups = byRecording(files);
      if (groups.length > MOST_RECORDINGS)
        throw new Error(`${groups.length} recordings are too many; choose at most ${MOST_RECORDINGS}.`);
      const sent: Upload[] = [];
      for (const group of groups) sent.push({ kind: "upload", upload: await sendFiles(group) });
      onChange(sent);
    });

  return (
    <>
      <Field label="Recording files" hint="One or several. For BrainVision choose all three files of each.">
        {(attributes) => (
          <input
            {...attributes}
            type="file"
            multiple
            disabled={sending.busy}
            onChange={({ currentTarget }) => choose([...(currentTarget.files ?? [])])}
          />
        )}
      </Field>
      {sending.busy && <progress aria-label="Sending the files" />}
      <Notice tone="bad">{sending.error ?? inspected.error}</Notice>
      {recordings.map(({ name, channels, rate_hz, samples }, index) => (
        <p key={index}>
          <strong>{name}</strong>: {channels.length} channels at {rate_hz} Hz, {clock(samples / rate_hz)}{" "}
          long.
        </p>
      ))}
      {remarks.map((remark) => (
        <Notice key={remark}>{remark}</Notice>
      ))}
      {first && (
        <div class="fields">
          <Meanings recordings={recordings} chosen={first.event_map} amend={amend} />
          {(inspected.error || first.rate_hz || first.unit || remarks.length > 0) && (
            <MissingDetails upload={first} amend={amend} />
          )}
        </div>
      )}
    </>
  );
}

type Amend = (changes: Partial<Upload>) => void;

interface MeaningsProps {
  recordings: Api["UploadedRecording"][];
  chosen: Upload["event_map"];
  amend: Amend;
}

function Meanings({ recordings, chosen, amend }: MeaningsProps): JSX.Element {
  const known = recordings.flatMap(({ event_map }) => Object.entries(event_map));
  const map = new Map(chosen ? Object.entries(chosen) : known);
  const counts = new Map<string, number>();
  for (const [label, count] of recordings.flatMap(({ events }) => Object.entries(events)))
    counts.set(label, count + (counts.get(label) ?? 0));
  const commonest = [...counts].sort((a, b) => b[1] - a[1]).slice(0, MOST_LABELS);
  return (
    <>
      {commonest.sort().map(([label, count]) => (
        <Select
          key={label}
          label={`${label} means`}
          hint={`${count} in all`}
          options={MEANINGS.map((value) => ({ value, name: sentenceCase(value) }))}
          value={MEANINGS.find((meaning) => meaning === map.get(label)) ?? "ignore"}
          onChange={(meaning) => amend({ event_map: { ...Object.fromEntries(map), [label]: meaning } })}
        />
      ))}
    </>
  );
}

function MissingDetails({ upload, amend }: { upload: Upload; amend: Amend }): JSX.Element {
  return (
    <>
      <Field label="Sampling rate (Hz)" hint="Only if the files give none.">
        {(attributes) => (
          <input
            {...attributes}
            type="number"
            step="any"
            defaultValue={String(upload.rate_hz ?? "")}
            onChange={(event) => amend({ rate_hz: event.currentTarget.valueAsNumber || null })}
          />
        )}
      </Field>
      <Select
        label="Unit"
        hint="Only if the files give none."
        options={["", "µV", "mV", "V"].map((value) => ({ value, name: value || "As in the files" }))}
        value={upload.unit ?? ""}
        onChange={(unit) => amend({ unit: unit || null })}
      />
    </>
  );
}

function inspect({ upload, rate_hz, unit }: Upload): Promise<Api["UploadedRecording"]> {
  return answer(api.GET("/api/uploads/{upload}", { params: { path: { upload }, query: { rate_hz, unit } } }));
}
