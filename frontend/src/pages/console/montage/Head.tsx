import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { neighbour, POSITIONS, type Position } from "./positions";
import { keyOf, type Lead } from "./wiring";

const RING_PERCENT = 40;

interface Props {
  leads: Lead[];
  /** The input, counted from 0, that a chosen position is given to. */
  current: number;
  onPlace(name: string): void;
}

/** The head from above. It is one stop for Tab, and the arrow keys move about on it. */
export function Head({ leads, current, onPlace }: Props): JSX.Element {
  const head = useRef<HTMLFieldSetElement>(null);
  const [focused, setFocused] = useState("Cz");

  function move(event: KeyboardEvent, from: Position): void {
    const to = neighbour(from, event.key);
    if (!to) return;
    event.preventDefault();
    head.current?.querySelector<HTMLElement>(`[data-position="${to.name}"]`)?.focus();
  }

  return (
    <fieldset class="head" ref={head}>
      <legend class="unseen">Position of input {current + 1}</legend>
      <svg viewBox="0 0 100 100" aria-hidden="true">
        <path d="M45.5 4.6 50 0.4 54.5 4.6M4.6 43c-5 -2 -5 16 0 14M95.4 43c5 -2 5 16 0 14" />
        <circle class="head-scalp" cx="50" cy="50" r="45.8" />
        <circle class="head-guide" cx="50" cy="50" r={RING_PERCENT} />
        <path class="head-guide" d="M10 50h80M50 10v80" />
      </svg>
      {POSITIONS.map((position) => {
        const { name, x, y } = position;
        const input = leads.findIndex((lead) => lead.kind !== "unused" && keyOf(lead.name) === keyOf(name));
        return (
          <button
            key={name}
            type="button"
            style={{ left: `${50 + RING_PERCENT * x}%`, top: `${50 + RING_PERCENT * y}%` }}
            data-position={name}
            data-kind={leads[input]?.kind}
            aria-pressed={input === current}
            tabIndex={name === focused ? 0 : -1}
            onFocus={() => setFocused(name)}
            onKeyDown={(event) => move(event, position)}
            onClick={() => onPlace(name)}
          >
            {name}
            {input >= 0 && (
              <span class="head-input">
                <span class="unseen"> on input </span>
                {input + 1}
              </span>
            )}
          </button>
        );
      })}
    </fieldset>
  );
}
