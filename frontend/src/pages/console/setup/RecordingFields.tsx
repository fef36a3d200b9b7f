import type { JSX } from "preact";
import { answer, api } from "../../../api/client";
import { useAction, useLoaded } from "../../../api/hooks";
import type { Api } from "../../../api/types";
import { Field, Select } from "../../../ui/Field";
import { clock, sentenceCase } from "../../../ui/format";
import { Notice } from "../../../ui/Notice";
import { type StepProps, withSource } from "./draft";
import { SpeedField } from "./SpeedField";

const MEANINGS = ["ignore", "rest", "imagery", "left", "right", "target", "nontarget"].map((value) => ({
  value,
  name: sentenceCase(value),
}));
const MOST_LABELS = 24;

type Upload = Api["UploadSettings-Input"];

export function RecordingFields({ draft, change }: StepProps): JSX.Element {
  const source = draft.sources.upload;
  const sending = useAction();
  const inspected = useLoaded(
    async () => source && inspect(source),
    [source?.upload, source?.rate_hz, source?.unit],
  );
  const recording = sending.busy ? undefined : inspected.data;
  const amend = (changes: Partial<Upload>) => source && change(withSource(draft, { ...source, ...changes }));
  const choose = (files: File[]) =>
    sending.run(async () => change(withSource(draft, { kind: "upload", upload: await send(files) })));

  return (
    <>
      <div class="fields">
        <Field
          label="Recording file"
          hint="EDF, BDF, FIF, GDF, XDF, CSV and more. For BrainVision choose all three files."
          wide
        >
          {(attributes) => (
            <input
              {...attributes}
              type="file"
              multiple
              onChange={({ currentTarget: { files } }) => files?.length && choose([...files])}
            />
          )}
        </Field>
      </div>
      {sending.busy && <progress aria-label="Sending the file" />}
      <Notice tone="bad">{sending.error ?? inspected.error}</Notice>
      {source && (inspected.error || source.rate_hz || source.unit || !!recording?.remarks.length) && (
        <div class="fields">
          <Field label="Sampling rate (Hz)" hint="Only if the file gives none.">
            {(attributes) => (
              <input
                {...attributes}
                type="number"
                step="any"
                defaultValue={String(source.rate_hz ?? "")}
                onChange={(event) => amend({ rate_hz: event.currentTarget.valueAsNumber || null })}
              />
            )}
          </Field>
          <Select
            label="Unit"
            hint="Only if the file gives none."
            options={["", "µV", "mV", "V"].map((value) => ({ value, name: value || "As in the file" }))}
            value={source.unit ?? ""}
            onChange={(unit) => amend({ unit: unit || null })}
          />
        </div>
      )}
      {source && recording && (
        <>
          <p>
            <strong>{recording.name}</strong>: {recording.channels.length} channels at {recording.rate_hz} Hz,{" "}
            {clock(recording.samples / recording.rate_hz)} long.
          </p>
          {recording.remarks.map((remark) => (
            <Notice key={remark}>{remark}</Notice>
          ))}
          <div class="fields">
            <Meanings
              recording={recording}
              chosen={source.event_map}
              onChange={(map) => amend({ event_map: map })}
            />
            <SpeedField draft={draft} change={change} />
          </div>
        </>
      )}
    </>
  );
}

interface MeaningsProps {
  recording: Api["UploadedRecording"];
  chosen: Upload["event_map"];
  onChange(map: Record<string, string>): void;
}

function Meanings({ recording, chosen, onChange }: MeaningsProps): JSX.Element {
  const map = new Map(Object.entries(chosen ?? recording.event_map));
  const commonest = Object.entries(recording.events)
    .sort((a, b) => b[1] - a[1])
    .slice(0, MOST_LABELS);
  return (
    <>
      {commonest.sort().map(([label, count]) => (
        <Select
          key={label}
          label={`${label} means`}
          hint={`${count} in the file`}
          options={MEANINGS}
          value={map.get(label) ?? map.get(label.replace(/\/\d+$/, "")) ?? "ignore"}
          onChange={(meaning) => onChange({ ...Object.fromEntries(map), [label]: meaning })}
        />
      ))}
    </>
  );
}

function inspect({ upload, rate_hz, unit }: Upload): Promise<Api["UploadedRecording"]> {
  return answer(api.GET("/api/uploads/{upload}", { params: { path: { upload }, query: { rate_hz, unit } } }));
}

async function send(files: File[]): Promise<string> {
  const { upload } = await answer(api.POST("/api/uploads"));
  for (const file of files) {
    const params = { path: { upload, name: file.name } };
    await answer(
      api.PUT("/api/uploads/{upload}/files/{name}", {
        params,
        body: file as never,
        bodySerializer: () => file,
      }),
    );
  }
  return upload;
}
