import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { useLocation } from "preact-iso";
import { answer, api } from "../../../api/client";
import { useAction } from "../../../api/hooks";
import type { RunView } from "../../../api/runView";
import type { Api } from "../../../api/types";
import { Notice } from "../../../ui/Notice";
import { recall, remember } from "../../../ui/storage";
import { PlanSteps } from "../../session/PlanSteps";
import { useRest, useTodaysSession } from "../../session/plan";
import { consoleAddress, sameCode, sourceKind } from "../../subjects/words";
import { describeMarks, marksAtEnd, marksFor } from "../marks/marks";
import { type Draft, lastDraft, settingsOf } from "../setup/draft";
import { needsSeizureWarning, SeizureWarning } from "../setup/SeizureWarning";

type Run = Api["RunSummary"];

interface Props {
  run: Run;
  view: RunView;
}

/** What can be done once a run has ended, such as starting the plan's next. */
export function AfterRun({ run, view }: Props): JSX.Element {
  return <WhatNext key={run.id} run={run} view={view} />;
}

function WhatNext({ run, view }: Props): JSX.Element {
  const plan = useTodaysSession(run.subject).data?.plan;
  const restS = useRest(plan);
  const underWay = plan && plan.done < plan.runs;
  const draft = { ...lastDraft(), marks: marksAtEnd(view, lastDraft()) };
  const settings = underWay ? settingsToRepeat(run, draft) : null;
  const calibrates = run.paradigm === "calibration" && run.trials > 0;
  return (
    <>
      {plan && <PlanSteps plan={plan} restS={restS} />}
      <a class="button" href={`/runs/${run.id}`}>
        Report
      </a>
      {plan ? (
        <a class={underWay ? "button" : "button primary"} href={`/sessions/${run.session_id}`}>
          Session
        </a>
      ) : (
        <a class="button" href={`/subjects/${run.subject_id}`}>
          Subject's runs
        </a>
      )}
      <a
        class={calibrates || settings || (plan && !underWay) ? "button" : "button primary"}
        href={consoleAddress(run.subject, run, "run")}
      >
        {settings ? "Change" : "Next run"}
      </a>
      {calibrates && (
        <a class="button primary" href={`/calibrate?subject=${encodeURIComponent(run.subject)}`}>
          Calibrate
        </a>
      )}
      {plan && settings && (
        <NextInPlan
          run={run}
          plan={plan}
          restS={restS}
          settings={settings}
          marks={describeMarks(marksFor(draft))}
        />
      )}
    </>
  );
}

/** Null unless this browser's choices are those of the run. A recording would only be seen again. */
function settingsToRepeat(run: Run, draft: Draft): Api["RunSettings-Input"] | null {
  const source = draft.sources[draft.source];
  const same =
    sameCode(draft.subject, run.subject) &&
    draft.paradigm === run.paradigm &&
    draft.source === sourceKind(run);
  return source && same && source.kind !== "upload" && run.decoder ? settingsOf(draft, source) : null;
}

interface NextProps {
  run: Run;
  plan: Api["PlanProgress"];
  restS: number;
  settings: Api["RunSettings-Input"];
  /** The channel marks of the settings, in words. */
  marks: string;
}

function NextInPlan({ run, plan, restS, settings, marks }: NextProps): JSX.Element {
  const [keepsMarks, setKeepsMarks] = useState(true);
  const starting = useAction();
  const [automatic, setAutomatic] = useState(() => recall<boolean>("automatic") ?? false);
  // Only a rest that ends before our eyes starts a run, never a page that is opened long after.
  const [mayFollow] = useState(run.status === "completed" && restS > 0);
  const { route } = useLocation();
  const [warning, setWarning] = useState(false);
  const start = (warned = false) =>
    starting.run(async () => {
      if (!warned && (await needsSeizureWarning(run.paradigm, run.subject))) return setWarning(true);
      const next = await answer(
        api.POST("/api/runs", { body: keepsMarks ? settings : { ...settings, channel_marks: {} } }),
      );
      route(`/console?run=${next.id}`, true);
    });
  const due = automatic && mayFollow && restS === 0;
  useEffect(() => {
    if (due) start();
  }, [due]);
  const toggle = () => {
    remember("automatic", !automatic);
    setAutomatic(!automatic);
  };
  return (
    <>
      <button type="button" class="button primary" disabled={starting.busy} onClick={() => start()}>
        Start run {plan.done + 1}
        {restS > 0 && " now"}
      </button>
      {marks && (
        <label class="row">
          <input type="checkbox" checked={keepsMarks} onChange={() => setKeepsMarks(!keepsMarks)} /> Keep the
          marks: {marks}
        </label>
      )}
      {mayFollow && restS > 0 && (
        <label class="row">
          <input type="checkbox" checked={automatic} onChange={toggle} /> Start after the rest
        </label>
      )}
      <Notice tone="bad">{starting.error}</Notice>
      {warning && (
        <SeizureWarning
          subject={run.subject}
          onAccept={() => start(true)}
          onClose={() => setWarning(false)}
        />
      )}
    </>
  );
}
