import type { JSX } from "preact";
import { sentenceCase } from "../../../ui/format";
import type { Mark } from "./marks";

const MARKS: Mark[] = ["auto", "good", "bad"];

interface Props {
  channel: string;
  mark: Mark;
  onMark(mark: Mark): void;
}

/** The three buttons that mark a channel. */
export function MarkButtons({ channel, mark, onMark }: Props): JSX.Element {
  return (
    <fieldset class="segments mark-buttons" data-mark={mark} aria-label={`Mark ${channel}`}>
      {MARKS.map((each) => (
        <button
          key={each}
          type="button"
          aria-pressed={each === mark}
          onClick={() => each !== mark && onMark(each)}
        >
          {sentenceCase(each)}
        </button>
      ))}
    </fieldset>
  );
}
