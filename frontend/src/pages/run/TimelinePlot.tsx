import "./timeline.css";
import type { JSX } from "preact";
import { useId } from "preact/hooks";
import type { Api } from "../../api/types";
import { percent, sentenceCase } from "../../ui/format";
import { commandPath, evidencePath, type Scale } from "./paths";
import { TimeAxis } from "./TimeAxis";
import { CONTRASTS, OUTCOMES, outcomeName, tally } from "./words";

export const GUTTER = 92;
const LANE = 22;
const GAP = 8;
const COMMAND = 10;
export const LETTER = 6.2;
const ARROWS: Record<string, string> = { left: "←", right: "→" };

export interface NamedTrack {
  name: string;
  track: Api["Track"];
}

export interface TimelineData {
  timeline: Api["Timeline"];
  trials: Api["StoredTrial"][];
  tracks: NamedTrack[];
  rateHz: number;
}

interface Props extends TimelineData {
  from: number;
  to: number;
  width: number;
}

type Phase = Api["Timeline"]["phases"][number];
type Span = { start_sample: number; end_sample: number };

/** A segment of a run, as rows over one time axis. */
export function TimelinePlot({ timeline, trials, tracks, rateHz, from, to, width }: Props): JSX.Element {
  const clip = useId();
  const room = width - GUTTER - 2;
  const x: Scale = (sample) => ((sample - from) / (to - from)) * room;
  const shown = <T extends Span>(spans: T[]) =>
    spans.filter((s) => s.end_sample >= from && s.start_sample < to);
  const box = (span: Span, gap = 1) => {
    const left = Math.max(0, x(span.start_sample));
    const length = Math.min(room, x(span.end_sample)) - left;
    return { x: left, width: Math.max(1, length - (length > 4 ? gap : 0)) };
  };
  const fits = (span: Span, text: string) => text.length * LETTER + 5 < box(span).width;
  const label = (span: Span, ...texts: string[]) => {
    const place = box(span);
    const text = texts.find((each) => fits(span, each));
    return (
      <text x={place.x + 4} y={15}>
        {text}
      </text>
    );
  };

  const evidenceHeight = tracks.length > 2 ? 56 : tracks.length > 1 ? 72 : 110;
  const named = tracks.length > 1 ? 28 : 0;
  const cueTop = trials.length ? LANE + 4 : 0;
  const trackHeight = named + evidenceHeight + GAP + 2 * COMMAND + 2 + 2 * GAP;
  const trackTop = (index: number) => cueTop + LANE + 1.5 * GAP + index * trackHeight + named;
  const troubleTop = trackTop(tracks.length) - named - (tracks.length ? GAP : 0);
  const bottom = troubleTop + (timeline.troubles.length ? LANE + 2 : 0);
  const cues = shown(timeline.phases);
  // Cues of one kind are all worded alike, so the narrowest that is wholly in view decides.
  const wordings = new Map<string, number>();
  for (const phase of cues.filter((cue) => cue.start_sample >= from && cue.end_sample <= to)) {
    const fitting = cueLabels(phase).findIndex((text) => fits(phase, text));
    wordings.set(kindOf(phase), Math.max(wordings.get(kindOf(phase)) ?? 0, fitting));
  }
  const lane = (top: number, children: JSX.Element | JSX.Element[]) => (
    <g transform={`translate(${GUTTER} ${top})`} clip-path={`url(#${clip})`}>
      {children}
    </g>
  );
  const heading = (top: number, text: string) => <text y={top + 15}>{text}</text>;
  const tick = (top: number, text: string) => (
    <text x={GUTTER - 6} y={top + 4} text-anchor="end">
      {text}
    </text>
  );

  return (
    <svg class="timeline-plot" width={width} height={bottom + 38} aria-hidden="true">
      <clipPath id={clip}>
        <rect width={room} y={-2} height={bottom + 4} />
      </clipPath>
      {trials.length > 0 && heading(0, "Trial")}
      {lane(
        0,
        shown(trials).map((trial) => (
          <g key={`${trial.number}-${trial.start_sample}`} data-outcome={OUTCOMES[trial.result.outcome].tone}>
            <rect {...box(trial, 2)} height={LANE} rx={3} />
            {label(trial, ...trialLabels(trial))}
          </g>
        )),
      )}
      {heading(cueTop, "Cue")}
      {lane(
        cueTop,
        cues.map((phase) => (
          <g key={phase.start_sample} data-class={phase.intent ?? "none"} class="cue">
            <rect {...box(phase)} height={LANE} rx={3} />
            {label(phase, ...cueLabels(phase).slice(wordings.get(kindOf(phase))))}
          </g>
        )),
      )}
      {tracks.map(({ name, track }, index) => {
        const top = trackTop(index);
        const commandTop = top + evidenceHeight + GAP;
        const { positive = "", negative = "" } = CONTRASTS[track.contrast] ?? {};
        const [line, free] = [track.label_free_until_sample, track.label_free_until_sample > from];
        return (
          <g key={name}>
            {named > 0 && (
              <text class="track-name" y={top - 16}>
                {name}
              </text>
            )}
            {heading(top + evidenceHeight / 2 - 11, "Evidence")}
            {tick(top + 2, positive)}
            {tick(top + evidenceHeight - 6, negative)}
            {lane(
              top,
              <>
                {cues.map((phase) => (
                  <g key={phase.start_sample} data-class={phase.intent ?? "none"} class="backdrop">
                    <rect {...box(phase)} height={evidenceHeight} />
                  </g>
                ))}
                <line class="even" x2={room} y1={evidenceHeight / 2} y2={evidenceHeight / 2} />
                {free && (
                  <path
                    class="evidence free"
                    d={evidencePath(track, from, Math.min(to, line), x, evidenceHeight)}
                  />
                )}
                <path class="evidence" d={evidencePath(track, Math.max(from, line), to, x, evidenceHeight)} />
              </>,
            )}
            {heading(commandTop, "Commands")}
            {[positive, negative].map((command, row) =>
              lane(
                commandTop + row * (COMMAND + 2),
                <path
                  class="commands"
                  data-class={command}
                  d={commandPath(track, command, from, to, x, COMMAND)}
                />,
              ),
            )}
          </g>
        );
      })}
      {timeline.troubles.length > 0 && heading(troubleTop, "Pauses, gaps")}
      {lane(
        troubleTop,
        shown(timeline.troubles).map((trouble) => (
          <g key={`${trouble.start_sample}${trouble.reason}`} class="trouble">
            <rect {...box(trouble)} height={LANE} rx={2} />
            {label(trouble, ...shortened(trouble.reason))}
          </g>
        )),
      )}
      <g transform={`translate(${GUTTER} ${bottom})`}>
        <TimeAxis fromS={from / rateHz} toS={to / rateHz} width={room} />
      </g>
    </svg>
  );
}

/** A sentence, and then ever fewer of its words. */
function shortened(sentence: string): string[] {
  const words = sentence.split(" ");
  return words.map((_, cut) => (cut ? `${words.slice(0, -cut).join(" ")}…` : sentence));
}

/** Left and right are of one kind. */
function kindOf({ name, intent }: Phase): string {
  return intent && intent in ARROWS ? "side" : name;
}

/** Longest first. */
function cueLabels({ name, intent }: Phase): string[] {
  const asked = intent && intent !== name ? `${name}: ${intent}` : name;
  return [
    sentenceCase(asked),
    sentenceCase(intent ?? name),
    ...(intent && intent in ARROWS ? [ARROWS[intent] as string] : []),
  ];
}

/** Longest first. */
function trialLabels({ number, result }: Api["StoredTrial"]): string[] {
  const [right, of] = tally(result);
  const [name, { sign }] = [outcomeName(result), OUTCOMES[result.outcome]];
  const share = of > 1 ? `${percent(right / of)} correct` : "";
  const outcome = result.outcome === "completed" && share ? share : `${sign} ${name}`.trim();
  return [
    `${number} · ${outcome}`,
    `${number} · ${sign || share.replace(" correct", "") || outcome}`,
    ...(result.outcome === "void" ? [`${number} · Void`] : []),
    `${number} ${sign}`.trim(),
    sign,
  ];
}
