import type { JSX } from "preact";
import { answer, api } from "../../api/client";
import { useAction } from "../../api/hooks";
import type { Api } from "../../api/types";
import { percent } from "../../ui/format";
import { Notice } from "../../ui/Notice";

interface Props {
  run: Api["RunDetail"];
  share: number | null | undefined;
  onChanged(): void;
}

/** Says that a run of 0.1.0 was scored mostly on unusable signal, and offers to exclude it. */
export function Abstentions({ run, share, onChanged }: Props): JSX.Element | null {
  const saving = useAction();
  if (share == null || share <= 0.5 || run.accuracy === null) return null;
  const reason = `No usable signal for ${percent(share)} of the run.`;
  const toggle = async () => {
    const body = { excluded: run.excluded ? null : reason };
    await answer(api.PATCH("/api/runs/{run_id}", { params: { path: { run_id: run.id } }, body }));
    onChanged();
  };
  return (
    <>
      <Notice tone="warn">
        <span class="offer">
          <span>
            This accuracy does not measure the subject. For {percent(share)} of the run the decoder abstained,
            because it had no usable signal, and muloop 0.1.0 scored that time all the same.{" "}
            {run.excluded
              ? "The run is excluded from the statistics."
              : "Exclude the run to leave it out of the statistics. Its recording and score are kept."}
          </span>
          {/* An exclusion for another reason is the experimenter's own, and a click must not erase its text. */}
          {(!run.excluded || run.excluded === reason) && (
            <button
              type="button"
              class="button unprinted"
              disabled={saving.busy}
              onClick={() => saving.run(toggle)}
            >
              {run.excluded ? "Undo the exclusion" : "Exclude this run"}
            </button>
          )}
        </span>
      </Notice>
      <Notice tone="bad">{saving.error}</Notice>
    </>
  );
}
