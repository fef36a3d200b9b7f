import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Figure } from "../../charts/Figure";
import { clock } from "../../ui/format";
import { firstFrom } from "./paths";
import { GUTTER, type TimelineData, TimelinePlot } from "./TimelinePlot";
import { useWidth } from "./useWidth";
import { CONTRASTS, OUTCOMES, outcomeName } from "./words";

const SPANS = { 30: "30 s", 120: "2 min", 600: "10 min" };
const WHOLE_UP_TO_S = 150;

interface Props extends TimelineData {
  title: string;
  simulated: boolean;
  /** The sample in the middle of the view. */
  centre: number;
  onCentre(sample: number): void;
}

/** Every trial along the run's time. A long run is seen through a window that slides over an overview. */
export function Timeline({ title, simulated, centre, onCentre, ...data }: Props): JSX.Element {
  const { timeline, trials, tracks, rateHz } = data;
  const length = Math.max(1, timeline.samples, trials.at(-1)?.end_sample ?? 0);
  const [spanS, setSpanS] = useState(length / rateHz > WHOLE_UP_TO_S ? 120 : 0);
  const [pointed, setPointed] = useState<number | null>(null);
  const [host, width] = useWidth();
  const span = Math.min(length, spanS * rateHz || length);
  const from = Math.max(0, Math.min(length - span, centre - span / 2));
  const room = width - GUTTER - 2;
  const plot = useMemo(
    () => room > 0 && <TimelinePlot {...data} from={from} to={from + span} width={width} />,
    [timeline, from, span, width],
  );
  const point = (event: PointerEvent) => {
    const share = (event.clientX - (host.current?.getBoundingClientRect().left ?? 0) - GUTTER) / room;
    setPointed(share >= 0 && share <= 1 ? share : null);
  };
  const share = (samples: number) => `${(100 * samples) / length}%`;
  const spans = Object.entries(SPANS).filter(([seconds]) => Number(seconds) * rateHz < length);

  return (
    <Figure
      title={title}
      simulated={simulated}
      caption={tracks.length > 0 && caption(data)}
      controls={
        spans.length > 0 && (
          <fieldset class="segments small">
            <legend class="unseen">Time shown</legend>
            {[...spans, ["0", "Whole run"]].map(([seconds, name]) => (
              <button
                key={name}
                type="button"
                aria-pressed={spanS === Number(seconds)}
                onClick={() => setSpanS(Number(seconds))}
              >
                {name}
              </button>
            ))}
          </fieldset>
        )
      }
    >
      <div
        ref={host}
        class="run-timeline"
        role="img"
        aria-label={`Trials, cues, evidence and commands from ${clock(from / rateHz)} to ${clock((from + span) / rateHz)}`}
        onPointerMove={point}
        onPointerLeave={() => setPointed(null)}
      >
        {plot}
        {pointed !== null && (
          <>
            <span class="timeline-cursor" style={{ left: `${GUTTER + pointed * room}px` }} />
            <span class="plot-tip">{describe(data, from + pointed * span)}</span>
          </>
        )}
      </div>
      {span < length && (
        <div class="run-overview" style={{ marginLeft: `${GUTTER}px` }}>
          <svg aria-hidden="true">
            {trials.map(({ number, start_sample: start, end_sample: end, result }) => (
              <g key={`${number}-${start}`} data-outcome={OUTCOMES[result.outcome].tone}>
                <rect x={share(start)} width={share(0.85 * (end - start))} y={5} height={14} />
              </g>
            ))}
            {timeline.troubles.map(({ start_sample: start, end_sample: end, reason }) => (
              <rect
                key={`${start}${reason}`}
                class="gap"
                x={share(start)}
                width={share(Math.max(end - start, length / 500))}
                y={20}
                height={4}
              />
            ))}
          </svg>
          <span class="overview-window" style={{ left: share(from), width: share(span) }} />
          <input
            type="range"
            aria-label="Place in the run"
            aria-valuetext={`From ${clock(from / rateHz)}`}
            max={length}
            step={Math.max(1, Math.round(span / 20))}
            value={from + span / 2}
            onInput={(event) => onCentre(event.currentTarget.valueAsNumber)}
          />
        </div>
      )}
    </Figure>
  );
}

function caption({ tracks }: TimelineData): string {
  const free = tracks.some(({ track }) => track.label_free_until_sample > 0);
  return `Grey is rest, blue is imagery or the right hand, and orange the left. Evidence is the decoder's probability from 0 to 100%, and the dashed line is even odds. A command is a block in the upper or the lower row; no block is no majority.${
    free ? " The line is faint where the label-free rule stood in for a decoder that had yet to learn." : ""
  }`;
}

function describe({ timeline, trials, tracks, rateHz }: TimelineData, sample: number): string {
  const covers = (span: { start_sample: number; end_sample: number }) =>
    span.start_sample <= sample && sample < span.end_sample;
  const trial = trials.find(covers);
  const phase = timeline.phases.find(covers);
  return [
    `${clock(sample / rateHz)}.${Math.floor((10 * sample) / rateHz) % 10}`,
    trial && `trial ${trial.number}, ${outcomeName(trial.result).toLowerCase()}`,
    phase && (phase.intent ? `cue ${phase.intent}` : phase.name),
    ...tracks.map(({ track }) => {
      const evidence = track.evidence_percent[firstFrom(track.evidence_samples, sample)];
      const command = track.commands[firstFrom(track.command_samples, sample)] ?? "none";
      return `${evidence == null ? "no evidence" : `${evidence}% ${CONTRASTS[track.contrast]?.positive}`} → ${command}`;
    }),
    ...timeline.outages.filter(covers).map(({ channel }) => `${channel} out`),
    (timeline.troubles.find(covers) ?? timeline.unusable.find(covers))?.reason,
  ]
    .filter(Boolean)
    .join(" · ");
}
