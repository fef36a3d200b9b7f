import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Select } from "../../../ui/Field";
import { Notice } from "../../../ui/Notice";
import { Head } from "./Head";
import "./montage.css";
import { Presets } from "./Presets";
import { faultsOf, type Lead, padded, placed, type Wiring } from "./wiring";

const KINDS = { eeg: "EEG", eog: "EOG", emg: "EMG", unused: "Unused" };

interface Props {
  /** As the device names them. They stand while there is no wiring. */
  inputs: Lead[];
  wiring: Wiring | null;
  onChange(wiring: Wiring | null): void;
}

export function MontageEditor({ inputs, wiring, onChange }: Props): JSX.Element {
  const [chosen, setCurrent] = useState(0);
  const current = Math.min(chosen, inputs.length - 1);
  const leads = wiring ? padded(wiring, inputs.length) : inputs;
  const reference = wiring?.reference ?? "recorded";
  const faults = faultsOf(leads);
  const amend = (input: number, changes: Partial<Lead>) =>
    onChange({ reference, inputs: leads.map((lead, at) => (at === input ? { ...lead, ...changes } : lead)) });

  function place(name: string): void {
    onChange({ reference, inputs: placed(leads, current, name) });
    setCurrent((current + 1) % leads.length);
  }

  return (
    <section class="montage" aria-label="Montage">
      <h2>Montage</h2>
      <Presets wiring={{ inputs: leads, reference }} isDefault={!wiring} onChange={onChange}>
        <Select
          label="Reference"
          hint={reference === "recorded" ? undefined : "Subtracted from the EEG, and recorded too."}
          options={[
            { value: "recorded", name: "The amplifier's own" },
            { value: "average", name: "Average of the EEG" },
            ...leads.map(({ name }, at) => ({ value: String(at + 1), name: `Input ${at + 1} ${name}` })),
          ]}
          value={String(reference)}
          onChange={(value) =>
            onChange({ inputs: leads, reference: Number(value) || (value as "recorded" | "average") })
          }
        />
      </Presets>
      <div class="montage-body">
        <Head leads={leads} current={current} onPlace={place} />
        <div class="stack">
          <p class="muted" role="status">
            Choose where <strong>input {current + 1}</strong> is on the head, or type any name.
          </p>
          <ol class="leads">
            {leads.map((lead, at) => (
              <li key={at} data-current={at === current || undefined}>
                <span class="number">{at + 1}</span>
                <input
                  aria-label={`Name of input ${at + 1}`}
                  aria-invalid={faults[at] !== null}
                  autocomplete="off"
                  spellcheck={false}
                  maxLength={40}
                  value={lead.name}
                  onFocus={() => setCurrent(at)}
                  onInput={({ currentTarget: { value: name } }) =>
                    amend(at, lead.kind === "unused" && !lead.name ? { name, kind: "eeg" } : { name })
                  }
                />
                <select
                  aria-label={`Kind of input ${at + 1}`}
                  value={lead.kind}
                  onChange={(event) => amend(at, { kind: event.currentTarget.value as Lead["kind"] })}
                >
                  {Object.entries(KINDS).map(([kind, name]) => (
                    <option key={kind} value={kind}>
                      {name}
                    </option>
                  ))}
                </select>
              </li>
            ))}
          </ol>
          <Notice tone="warn">{faults.find(Boolean)}</Notice>
        </div>
      </div>
    </section>
  );
}
