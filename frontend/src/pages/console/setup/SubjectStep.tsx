import type { JSX } from "preact";
import { answer, api } from "../../../api/client";
import { useLoaded } from "../../../api/hooks";
import { Field, Select } from "../../../ui/Field";
import { day } from "../../../ui/format";
import type { StepProps } from "./draft";

const keyOf = (code: string) => code.normalize("NFKC").toLowerCase().replace(/\s/g, "");

export function SubjectStep({ draft, change }: StepProps): JSX.Element {
  const { data: subjects = [] } = useLoaded(() => answer(api.GET("/api/subjects")), []);
  const known = subjects.find((subject) => keyOf(subject.code) === keyOf(draft.subject));
  const lastSeen = known?.last_session ? `Last session on ${day(known.last_session)}.` : "No session yet.";
  return (
    <>
      <p class="muted">A subject is known by a code alone. A new code makes a new subject.</p>
      <div class="fields">
        <Field label="Subject code" hint={known ? lastSeen : "Up to 64 characters."}>
          {(attributes) => (
            <input
              {...attributes}
              required
              maxLength={64}
              autocomplete="off"
              list="subject-codes"
              value={draft.subject}
              onInput={(event) => change({ subject: event.currentTarget.value, hand: null })}
            />
          )}
        </Field>
        <Select
          label="Dominant hand"
          options={[
            { value: "right", name: "Right" },
            { value: "left", name: "Left" },
          ]}
          value={draft.hand ?? known?.hand ?? "right"}
          onChange={(hand) => change({ hand })}
        />
      </div>
      <datalist id="subject-codes">
        {subjects.map(({ id, code }) => (
          <option key={id} value={code} />
        ))}
      </datalist>
    </>
  );
}
