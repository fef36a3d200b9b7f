import type { JSX } from "preact";
import type { Api } from "../../api/types";
import { clock, counted, measure, NOTHING, sentenceCase } from "../../ui/format";
import { OUTCOMES, outcomeName, tally } from "./words";

const FLAGS = ["grasped", "filled", "rearmed", "released"];

interface Props {
  run: Api["RunDetail"];
  /** Moves the timeline to a sample. */
  onShow?: ((sample: number) => void) | undefined;
}

/** The outcome and the measures of each of a run's trials. */
export function Trials({ run, onShow }: Props): JSX.Element | null {
  const trials = run.trial_list;
  if (!trials.length) return null;
  const measures = [...new Set(trials.flatMap(({ result }) => Object.keys(result.measures)))].filter(
    (name) => !/^c[12]_|^chosen$/.test(name),
  );
  const targets = trials.some(({ result }) => result.target);
  const tallies = trials.some(({ result }) => tally(result)[1] > 1);
  const voids = trials.length - run.trials;
  return (
    <details class="card folded">
      <summary>
        Table of {counted(run.trials, "trial")}
        {voids > 0 && ` and ${voids} void`}
      </summary>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which the keyboard must be able to do */}
      <section class="scrolls trial-table" tabIndex={0} aria-label="Trials">
        <table>
          <thead>
            <tr>
              <th>Trial</th>
              <th class="number">Start (min:s)</th>
              {targets && <th>Target</th>}
              <th>Outcome</th>
              {tallies && <th class="number">Commands right</th>}
              {measures.map((name) => (
                <th key={name} class="number">
                  {measure(name, 0)[0]}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {trials.map(({ number, start_sample: start, end_sample: end, result }) => (
              <tr key={`${number}-${start}-${end}`}>
                <td>
                  {onShow ? (
                    <button
                      type="button"
                      title="Show on the timeline"
                      onClick={() => onShow((start + end) / 2)}
                    >
                      Trial {number}
                    </button>
                  ) : (
                    `Trial ${number}`
                  )}
                </td>
                <td class="number">{clock(start / run.rate_hz)}</td>
                {targets && <td>{sentenceCase(result.target ?? NOTHING)}</td>}
                <td>
                  <span class="badge" data-tone={OUTCOMES[result.outcome].tone}>
                    {outcomeName(result)}
                  </span>
                </td>
                {tallies && (
                  <td class="number">{result.stretches.length ? tally(result).join(" of ") : NOTHING}</td>
                )}
                {measures.map((name) => (
                  <td key={name} class="number">
                    {cell(name, result.measures[name])}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </section>
    </details>
  );
}

function cell(name: string, value: number | undefined): string {
  if (value === undefined) return NOTHING;
  if (FLAGS.includes(name)) return value ? "Yes" : "No";
  return name === "confidence" ? value.toFixed(2) : measure(name, value)[1];
}
