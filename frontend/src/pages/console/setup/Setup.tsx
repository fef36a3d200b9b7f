import { ArrowRight, Play } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { useLocation } from "preact-iso";
import { answer, api } from "../../../api/client";
import { useAction } from "../../../api/hooks";
import type { RunView } from "../../../api/runView";
import { sentenceCase } from "../../../ui/format";
import { Notice } from "../../../ui/Notice";
import { MarkList } from "../marks/MarkList";
import { marksAtEnd } from "../marks/marks";
import { type Draft, lastDraft, type SourceKind, saveDraft, settingsOf } from "./draft";
import { ProtocolStep } from "./ProtocolStep";
import { RunStep } from "./RunStep";
import { needsSeizureWarning, SeizureWarning } from "./SeizureWarning";
import { SignalStep } from "./SignalStep";
import { SOURCES, SourceStep } from "./SourceStep";
import { SubjectStep } from "./SubjectStep";

const STEPS = [
  { id: "subject", name: "Subject", Form: SubjectStep, chosen: (draft: Draft) => draft.subject },
  { id: "source", name: "Source", Form: SourceStep, chosen: (draft: Draft) => SOURCES[draft.source].name },
  { id: "signal", name: "Signal check", Form: SignalStep, chosen: () => "" },
  {
    id: "protocol",
    name: "Protocol",
    Form: ProtocolStep,
    chosen: (draft: Draft) => sentenceCase(draft.paradigm),
  },
  { id: "run", name: "Run", Form: RunStep, chosen: () => "" },
] as const;

/** The steps that set up a run and start it. They offer the channel marks that `lastRun` ended with. */
export function Setup({ lastRun }: { lastRun: RunView }): JSX.Element {
  const { query, route } = useLocation();
  const [draft, setDraft] = useState<Draft>(() => ({
    ...fromAddress(lastDraft(), query),
    marks: marksAtEnd(lastRun, lastDraft()),
  }));
  const change = (changes: Partial<Draft>) => setDraft((old) => ({ ...old, ...changes }));
  const [at, setAt] = useState(() =>
    Math.max(
      0,
      STEPS.findIndex((step) => step.id === query.step),
    ),
  );
  const [warning, setWarning] = useState(false);
  const starting = useAction();
  const step = STEPS[at] ?? STEPS[0];
  const last = at === STEPS.length - 1;
  useEffect(() => saveDraft(draft), [draft]);

  const start = (warned = false) =>
    starting.run(async () => {
      const source = draft.sources[draft.source];
      if (!draft.subject.trim()) {
        setAt(0);
        throw new Error("Give the subject a code first.");
      }
      if (!source) {
        setAt(1);
        throw new Error("Choose where the EEG comes from first.");
      }
      if (!warned && (await needsSeizureWarning(draft.paradigm, draft.subject))) return setWarning(true);
      const run = await answer(api.POST("/api/runs", { body: settingsOf(draft, source) }));
      route(`/console?run=${run.id}`);
    });

  function submit(event: Event): void {
    event.preventDefault();
    if (last) start();
    else setAt(at + 1);
  }

  return (
    <div class="setup">
      <nav class="setup-steps" aria-label="Steps">
        {STEPS.map(({ id, name, chosen }, index) => (
          <button
            key={id}
            type="button"
            aria-current={index === at ? "step" : undefined}
            onClick={() => setAt(index)}
          >
            <span class="setup-number">{index + 1}</span>
            <strong>{name}</strong>
            <span class="muted small">{chosen(draft)}</span>
          </button>
        ))}
      </nav>
      <form class="card setup-form" onSubmit={submit}>
        <h1>{step.name}</h1>
        <step.Form draft={draft} change={change} />
        <div class="setup-foot stack">
          <Notice tone="bad">{starting.error}</Notice>
          <div class="row">
            {!last && (
              <button type="submit" class="button primary">
                Next <ArrowRight aria-hidden="true" />
              </button>
            )}
            <button
              type={last ? "submit" : "button"}
              class={last ? "button primary" : "button"}
              disabled={starting.busy}
              onClick={last ? undefined : () => start()}
            >
              <Play aria-hidden="true" /> {starting.busy ? "Starting…" : "Start run"}
            </button>
            <MarkList draft={draft} change={change} />
          </div>
        </div>
      </form>
      {warning && (
        <SeizureWarning
          subject={draft.subject}
          onAccept={() => start(true)}
          onClose={() => setWarning(false)}
        />
      )}
    </div>
  );
}

function fromAddress(draft: Draft, query: Record<string, string>): Draft {
  const { subject = draft.subject, paradigm = draft.paradigm, source = "", decoder } = query;
  return {
    ...draft,
    subject,
    paradigm,
    source: Object.hasOwn(SOURCES, source) ? (source as SourceKind) : draft.source,
    decoders: decoder ? { ...draft.decoders, [paradigm]: decoder } : draft.decoders,
  };
}
