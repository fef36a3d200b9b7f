import type { JSX } from "preact";
import { useId } from "preact/hooks";
import type { Api } from "../../api/types";
import { clock, percent, sentenceCase } from "../../ui/format";
import { commandPath, evidencePath, type Scale, ticksBetween } from "./paths";
import { CONTRASTS, OUTCOMES, tally } from "./words";

export const GUTTER = 92;
const LANE = 22;
const GAP = 8;
const COMMAND = 10;
const LETTER = 6.2;

export interface NamedTrack {
  name: string;
  track: Api["Track"];
}

export interface Course {
  timeline: Api["Timeline"];
  trials: Api["StoredTrial"][];
  tracks: NamedTrack[];
  rateHz: number;
}

interface Props extends Course {
  from: number;
  to: number;
  width: number;
}

type Span = { start_sample: number; end_sample: number };

/** A stretch of a run, as lanes over one time axis. */
export function Lanes({ timeline, trials, tracks, rateHz, from, to, width }: Props): JSX.Element {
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
  const label = (span: Span, ...texts: string[]) => {
    const place = box(span);
    const text = texts.find((each) => each.length * LETTER + 5 < place.width);
    return (
      <text x={place.x + 4} y={15}>
        {text}
      </text>
    );
  };

  const evidenceHeight = tracks.length > 2 ? 56 : tracks.length > 1 ? 72 : 110;
  const named = tracks.length > 1 ? 24 : 0;
  const cueTop = trials.length ? LANE + 4 : 0;
  const trackHeight = named + evidenceHeight + GAP + 2 * COMMAND + 2 + 2 * GAP;
  const trackTop = (index: number) => cueTop + LANE + 1.5 * GAP + index * trackHeight + named;
  const troubleTop = trackTop(tracks.length) - named - (tracks.length ? GAP : 0);
  const bottom = troubleTop + (timeline.troubles.length ? LANE + 2 : 0);
  const cues = shown(timeline.phases);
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
    <svg class="lanes" width={width} height={bottom + 38} aria-hidden="true">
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
        cues.map((phase) => {
          const asked =
            phase.intent && phase.intent !== phase.name ? `${phase.name}: ${phase.intent}` : phase.name;
          return (
            <g key={phase.start_sample} data-class={phase.intent ?? "none"} class="cue">
              <rect {...box(phase)} height={LANE} rx={3} />
              {label(
                phase,
                sentenceCase(asked),
                sentenceCase(phase.intent ?? phase.name),
                phase.intent === "left" ? "←" : phase.intent === "right" ? "→" : "",
              )}
            </g>
          );
        }),
      )}
      {tracks.map(({ name, track }, index) => {
        const top = trackTop(index);
        const commandTop = top + evidenceHeight + GAP;
        const { positive = "", negative = "" } = CONTRASTS[track.contrast] ?? {};
        const [line, free] = [track.label_free_until_sample, track.label_free_until_sample > from];
        return (
          <g key={name}>
            {named > 0 && (
              <text class="track-name" y={top - 13}>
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
            {label(trouble, trouble.reason, trouble.reason.split(" ")[0] ?? "")}
          </g>
        )),
      )}
      <g transform={`translate(${GUTTER} ${bottom})`}>
        <line class="rule" x2={room} />
        {ticksBetween(from / rateHz, to / rateHz, room / 80).map((seconds) => (
          <g key={seconds} transform={`translate(${x(seconds * rateHz)} 0)`}>
            <line class="rule" y2={4} />
            <text y={17} text-anchor={x(seconds * rateHz) > room - 20 ? "end" : "middle"}>
              {clock(seconds)}
            </text>
          </g>
        ))}
        <text x={room / 2} y={34} text-anchor="middle">
          Time (min:s)
        </text>
      </g>
    </svg>
  );
}

/** Longest first. */
function trialLabels({ number, result }: Api["StoredTrial"]): string[] {
  const [right, of] = tally(result);
  const { name, sign } = OUTCOMES[result.outcome];
  const share = of > 1 ? `${percent(right / of)} right` : "";
  const outcome = result.outcome === "completed" && share ? share : `${sign} ${name}`.trim();
  return [
    `${number} · ${outcome}`,
    `${number} · ${sign || share.replace(" right", "") || outcome}`,
    `${number} ${sign}`.trim(),
    sign,
  ];
}
