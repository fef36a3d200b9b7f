import "./timeline.css";
import type { JSX } from "preact";
import type { Api } from "../../api/types";
import { Figure } from "../../charts/Figure";
import { sentenceCase } from "../../ui/format";
import { CAUSES, outageSentences, type Span, when } from "./outageText";
import { TimeAxis } from "./TimeAxis";
import { GUTTER, LETTER } from "./TimelinePlot";
import { useWidth } from "./useWidth";

const [LANE, GAP] = [20, 4];
const FIRST_SENTENCES = 6;
const LONGEST_NAME = 12;

interface Props {
  timeline: Api["Timeline"];
  run: Api["RunDetail"];
}

/** When each channel was out and when the signal was unusable, over the whole run and in words. */
export function Outages({ timeline, run }: Props): JSX.Element {
  const sentences = outageSentences(timeline, run.rate_hz);
  const list = (texts: string[]) => (
    <ul class="outage-list">
      {texts.map((text) => (
        <li key={text}>{text}</li>
      ))}
    </ul>
  );
  return (
    <Figure
      title="Bad channels and unusable signal"
      simulated={run.simulated}
      caption="While a channel is out, decoding goes on from the good ones. A channel comes back a few seconds after it is fixed. Unusable signal is neither scored nor learned from."
    >
      <Lanes timeline={timeline} run={run} />
      {list(sentences.slice(0, FIRST_SENTENCES))}
      {sentences.length > FIRST_SENTENCES && (
        <details data-unpictured>
          <summary>{sentences.length - FIRST_SENTENCES} more</summary>
          {list(sentences.slice(FIRST_SENTENCES))}
        </details>
      )}
    </Figure>
  );
}

interface Lane {
  name: string;
  tone: "warn" | "bad";
  spans: (Span & { label: string; tip: string })[];
}

function lanesOf({ timeline: { outages, unusable, samples }, run }: Props): Lane[] {
  const names = new Set([...run.montage.channels.map(({ name }) => name), ...outages.map((o) => o.channel)]);
  const lanes = [...names].map<Lane>((name) => ({
    name,
    tone: "warn",
    spans: outages
      .filter(({ channel }) => channel === name)
      .map((outage) => ({
        ...outage,
        label: sentenceCase(CAUSES[outage.cause]),
        tip: `${name}: ${CAUSES[outage.cause]}, ${when(outage, samples, run.rate_hz)}`,
      })),
  }));
  const spans = unusable.map((period) => ({
    ...period,
    label: "Not scored",
    tip: `Unusable ${when(period, samples, run.rate_hz)}. ${period.reason}`,
  }));
  lanes.push({ name: "Unusable", tone: "bad", spans });
  return lanes.filter((lane) => lane.spans.length > 0);
}

function Lanes({ timeline, run }: Props): JSX.Element {
  const [host, width] = useWidth();
  const lanes = lanesOf({ timeline, run });
  const room = Math.max(1, width - GUTTER - 2);
  const x = (sample: number) => (sample / timeline.samples) * room;
  const bottom = lanes.length * (LANE + GAP) + 2;
  return (
    <div ref={host}>
      <svg
        class="timeline-plot"
        width={width}
        height={bottom + 38}
        role="img"
        aria-label="The periods of the list below, along the run's time"
      >
        {lanes.map(({ name, tone, spans }, row) => (
          <g key={`${tone}${name}`} transform={`translate(${GUTTER} ${1 + row * (LANE + GAP)})`}>
            <text x={-GUTTER} y={14}>
              {name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name}
            </text>
            <line class="lane" x2={room} y1={LANE / 2} y2={LANE / 2} />
            {spans.map(({ start_sample: start, end_sample: end, label, tip }) => (
              <g key={start} class="outage" data-outcome={tone}>
                <title>{tip}</title>
                <rect x={x(start)} width={Math.max(2, x(end - start))} height={LANE} rx={2} />
                {label.length * LETTER + 8 < x(end - start) && (
                  <text x={x(start) + 5} y={14}>
                    {label}
                  </text>
                )}
              </g>
            ))}
          </g>
        ))}
        <g transform={`translate(${GUTTER} ${bottom})`}>
          <TimeAxis fromS={0} toS={timeline.samples / run.rate_hz} width={room} />
        </g>
      </svg>
    </div>
  );
}
