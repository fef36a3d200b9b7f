import type { ComponentChildren, JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { Api } from "../../api/types";
import { familyOf } from "../../families";
import { JobProgress } from "../../ui/JobProgress";
import { Notice } from "../../ui/Notice";
import { Abstentions } from "./Abstentions";
import { ErdMaps } from "./ErdMaps";
import { GoalDistances } from "./GoalDistances";
import { Outages } from "./Outages";
import { Quality } from "./Quality";
import { Timeline } from "./Timeline";
import { Trials } from "./Trials";
import { useAnalysis } from "./useAnalysis";
import { CONTRASTS } from "./words";

interface Props {
  run: Api["RunDetail"];
  hasErd: boolean;
  onChanged(): void;
  /** The run's result, which a warning about it must come before. */
  children: ComponentChildren;
}

/** The parts of an ended run's page that are read from its files. */
export function Analysis({ run, hasErd, onChanged, children }: Props): JSX.Element {
  const { analysis, error, job, retry } = useAnalysis(run.id);
  const [centre, setCentre] = useState(0);
  const place = useRef<HTMLDivElement>(null);
  const { timeline, quality, erd = [], goal_distances: distances = [], problems = [] } = analysis ?? {};
  const { simulated } = run;
  const { RunReport } = familyOf(run.paradigm);
  // Only 0.1.0 left this null, and it scored unusable signal like any other.
  const channelsWatched = run.displayed !== null;
  const show = (sample: number) => {
    setCentre(sample);
    place.current?.scrollIntoView({ block: "nearest" });
  };
  return (
    <>
      <Abstentions run={run} share={analysis?.abstained_share} onChanged={onChanged} />
      {children}
      <Notice tone="bad">{error}</Notice>
      <JobProgress job={job} label="Reading the recording" />
      {retry && (
        <div>
          <button type="button" class="button" onClick={retry}>
            Read the recording
          </button>
        </div>
      )}
      {problems.map((problem) => (
        <Notice key={problem} tone="warn">
          {problem}
        </Notice>
      ))}
      {timeline && timeline.samples > run.rate_hz && (
        <div ref={place}>
          <Timeline
            title="Timeline"
            trials={run.trial_list}
            tracks={timeline.tracks.map((track) => ({ name: CONTRASTS[track.contrast]?.name ?? "", track }))}
            rateHz={run.rate_hz}
            onCentre={setCentre}
            {...{ timeline, simulated, centre }}
          />
        </div>
      )}
      {timeline && channelsWatched && timeline.outages.length + timeline.unusable.length > 0 && (
        <Outages timeline={timeline} run={run} />
      )}
      <Trials run={run} onShow={timeline ? show : undefined} />
      {distances.length > 1 && <GoalDistances rows={distances} simulated={simulated} />}
      {RunReport && <RunReport runId={run.id} />}
      {hasErd && erd.length > 0 && <ErdMaps erd={erd} simulated={simulated} />}
      {hasErd && erd.length === 0 && analysis && !problems.length && run.trials > 0 && (
        <Notice>
          There are no ERD maps, since no finished trial had a cue for imagery with a rest before it.
        </Notice>
      )}
      {quality && <Quality quality={quality} run={run} />}
    </>
  );
}
