import type { JSX } from "preact";
import { Field } from "../../ui/Field";

interface Props {
  label: string;
  value: string;
  onChange(value: string): void;
}

export function NotesField({ label, value, onChange }: Props): JSX.Element {
  return (
    <Field label={label} hint="Up to 4,000 characters.">
      {(attributes) => (
        <textarea
          {...attributes}
          rows={3}
          dir="auto"
          value={value}
          onInput={(event) => onChange(event.currentTarget.value)}
        />
      )}
    </Field>
  );
}
