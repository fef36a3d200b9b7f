import type { JSX } from "preact";
import type { Api } from "../api/types";
import { percent, pValue } from "../ui/format";
import { ChanceBar, intervalText } from "./ChanceBar";

interface Props {
  score: Api["Score"] | null;
  /** Drawn until there is a score. */
  chance?: number | undefined;
  interval?: Api["Interval"] | null | undefined;
}

/** A run's balanced accuracy, with what can and cannot be concluded from it. */
export function Accuracy({ score, chance = 0.5, interval: given }: Props): JSX.Element {
  // With so few trials the interval's approximation is too narrow.
  const interval = score?.chance_limit === 1 ? null : given;
  const known = score ?? { balanced_accuracy: null, chance, chance_limit: null };
  return (
    <div class="accuracy">
      <p>
        <strong class={known.balanced_accuracy === null ? "muted" : "number"} data-testid="balanced-accuracy">
          {percent(known.balanced_accuracy)}
        </strong>{" "}
        <span class="muted">balanced accuracy</span>
        {interval && <span class="muted number"> · 95% interval {intervalText(interval)}</span>}
      </p>
      <ChanceBar score={known} interval={interval} withScale />
      <p class="small">{verdict(score, known.chance)}</p>
    </div>
  );
}

function verdict(score: Api["Score"] | null, chance: number): string {
  if (score?.no_accuracy_reason) return score.no_accuracy_reason;
  if (score?.p_value == null) {
    return `A figure needs a cued trial ${chance < 0.5 ? "with a known target" : "of each class"}.`;
  }

  if (score.chance_limit === 1) return "Too few trials to tell from luck, which reaches 100%.";
  const finding = score.p_value <= 0.05 ? "Above chance" : "Not shown to be above chance";
  return `${finding} (${pValue(score.p_value)}). Luck reaches ${percent(score.chance_limit)}.`;
}
