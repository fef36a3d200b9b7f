import type { JSX } from "preact";
import { Field } from "../../../ui/Field";
import { type StepProps, withSource } from "./draft";

export function AmplifierFields({ draft, change }: StepProps): JSX.Element {
  const source = draft.sources.brainflow ?? { kind: "brainflow", board: "" };
  const text = (name: "board" | "serial_port") => (attributes: object) => (
    <input
      {...attributes}
      value={source[name] ?? ""}
      onInput={(event) => change(withSource(draft, { ...source, [name]: event.currentTarget.value }))}
    />
  );
  return (
    <div class="fields">
      <Field label="Board" hint="As BrainFlow names it, such as cyton.">
        {text("board")}
      </Field>
      <Field label="Serial port">{text("serial_port")}</Field>
    </div>
  );
}
