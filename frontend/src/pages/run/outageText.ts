import type { Api } from "../../api/types";
import { clock } from "../../ui/format";

type Timeline = Pick<Api["Timeline"], "samples" | "outages" | "unusable">;
export type Span = { start_sample: number; end_sample: number };

export const CAUSES: Record<Api["Outage"]["cause"], string> = {
  flat: "flat",
  railed: "at the amplifier's limit",
  loose: "loose or noisy",
  hum: "mains hum",
  lost: "samples lost",
  marked: "marked as bad",
  absent: "not in the montage",
};

const LIST = new Intl.ListFormat("en-GB");

/** A span as "from 0:15 to 0:32", where the run has `samples` in all. */
export function when(span: Span, samples: number, rateHz: number): string {
  const [from, to] = [clock(span.start_sample / rateHz), clock(span.end_sample / rateHz)];
  if (span.end_sample < samples) return from === to ? `at ${from}` : `from ${from} to ${to}`;
  return span.start_sample < rateHz ? "for the whole run" : `from ${from} to the end`;
}

/** A sentence for each outage and unusable period, in time order. Channels that were out together share one. */
export function outageSentences({ samples, outages, unusable }: Timeline, rateHz: number): string[] {
  const together = new Map<string, { start: number; names: Set<string> }>();
  for (const outage of outages) {
    const ending = `out ${when(outage, samples, rateHz)}: ${CAUSES[outage.cause]}.`;
    const group = together.get(ending) ?? { start: outage.start_sample, names: new Set() };
    group.names.add(outage.channel);
    together.set(ending, group);
  }
  const timed = [
    ...[...together].map(([ending, { start, names }]) => ({
      start,
      text: `${LIST.format(names)} ${names.size > 1 ? "were" : "was"} ${ending}`,
    })),
    ...unusable.map((period) => ({
      start: period.start_sample,
      text: `The signal was unusable ${when(period, samples, rateHz)}. ${period.reason}`,
    })),
  ];
  return [...new Set(timed.toSorted((a, b) => a.start - b.start).map(({ text }) => text))];
}
