import {
  Activity,
  ArrowUpToLine,
  Check,
  Ellipsis,
  Flag,
  type LucideIcon,
  Minus,
  Ruler,
  Zap,
} from "lucide-preact";
import type { JSX } from "preact";
import type { Api } from "../../../api/types";
import { Notice } from "../../../ui/Notice";
import type { Marks } from "../marks/marks";

type Electrode = Api["Electrode"];

const STATES: Record<Electrode["state"], { name: string; icon: LucideIcon; tone?: "good" | "warn" | "bad" }> =
  {
    good: { name: "Good", icon: Check, tone: "good" },
    flat: { name: "Flat", icon: Minus, tone: "bad" },
    railed: { name: "Railed", icon: ArrowUpToLine, tone: "bad" },
    hum: { name: "Mains hum", icon: Zap, tone: "warn" },
    noisy: { name: "Noisy", icon: Activity, tone: "warn" },
    unit: { name: "Wrong unit", icon: Ruler, tone: "bad" },
    missing: { name: "Waiting", icon: Ellipsis },
  };

interface Props {
  electrodes: Electrode[];
  marks: Marks["channels"];
  /** The one whose spectrum stands out, and which can be marked. */
  chosen: string | undefined;
  onChoose(name: string): void;
}

/** Each electrode's state and amplitude in the signal check. */
export function Electrodes({ electrodes, marks, chosen, onChoose }: Props): JSX.Element {
  return (
    <ul class="electrodes" aria-label="Electrodes">
      {electrodes.map(({ name, state, rms_uv }) => {
        const { name: stateName, icon: Icon, tone } = STATES[state];
        return (
          <li key={name}>
            <button
              type="button"
              data-tone={marks[name] === "bad" && tone === "good" ? undefined : tone}
              aria-pressed={name === chosen}
              onClick={() => onChoose(name)}
            >
              <strong>{name}</strong>{" "}
              <span class="number small">
                {rms_uv === null ? "" : `${rms_uv.toFixed(rms_uv < 10 ? 1 : 0)} µV`}
              </span>{" "}
              <span class="electrode-state small">
                <Icon aria-hidden="true" /> {stateName}
              </span>
              {marks[name] && (
                <span class="electrode-state electrode-mark small">
                  {" "}
                  <Flag aria-hidden="true" /> Marked {marks[name]}
                </span>
              )}
            </button>
          </li>
        );
      })}
    </ul>
  );
}

/** What to do, once for each state that some electrode is in. */
export function Advice({ electrodes }: { electrodes: Electrode[] }): JSX.Element {
  const faulty = electrodes.filter(({ state }) => state !== "good");
  if (electrodes.length && !faulty.length) return <Notice>Every electrode looks good.</Notice>;
  return (
    <>
      {Object.entries(STATES).map(([state, { tone }]) => {
        const alike = faulty.filter((electrode) => electrode.state === state);
        const names = alike.length === electrodes.length ? "All" : alike.map(({ name }) => name).join(", ");
        return (
          <Notice key={state} tone={tone ? "warn" : "plain"}>
            {alike[0] && (
              <>
                <strong>{names}:</strong> {alike[0].advice}
              </>
            )}
          </Notice>
        );
      })}
    </>
  );
}
