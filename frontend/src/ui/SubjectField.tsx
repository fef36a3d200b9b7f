import type { JSX } from "preact";
import { Field } from "./Field";

interface Props {
  /** Offered as the code is typed. */
  subjects: { code: string }[];
  hint?: string;
  value: string;
  onChange(code: string): void;
}

export function SubjectField({
  subjects,
  hint = "A new code makes a new subject.",
  value,
  onChange,
}: Props): JSX.Element {
  return (
    <Field label="Subject code" hint={hint}>
      {(attributes) => (
        <>
          <input
            {...attributes}
            required
            dir="auto"
            maxLength={64}
            autocomplete="off"
            list="subject-codes"
            value={value}
            onInput={(event) => onChange(event.currentTarget.value)}
          />
          <datalist id="subject-codes">
            {subjects.map(({ code }) => (
              <option key={code} value={code} />
            ))}
          </datalist>
        </>
      )}
    </Field>
  );
}
