import { Flag } from "lucide-preact";
import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { answer, api } from "../../../api/client";
import { useAction } from "../../../api/hooks";
import type { RunView } from "../../../api/runView";
import type { Api } from "../../../api/types";
import { CAUSE_NAMES } from "../../../charts/Traces";
import { Notice } from "../../../ui/Notice";
import { MarkButtons } from "../marks/MarkButtons";
import { MARKS_EXPLAINED, type Mark, marksIn } from "../marks/marks";

/** The channel of a single reference electrode, which is watched like the others. */
const REFERENCE = /^(?!Average ).* \(reference\)$/;

/** A button that opens the live run's channels for marking. The traces stay in view beside them. */
export function ChannelMarks({ view, state }: { view: RunView; state: Api["RunState"] }): JSX.Element {
  const [open, setOpen] = useState(false);
  const opener = useRef<HTMLButtonElement>(null);
  const sending = useAction();
  const send = (channel: string, mark: Mark) =>
    sending.run(() =>
      answer(
        api.POST("/api/runs/{run_id}/channel-marks", {
          params: { path: { run_id: state.run.id } },
          body: { channel, mark },
        }),
      ),
    );
  function closeOnEscape(event: KeyboardEvent): void {
    if (event.key !== "Escape") return;
    setOpen(false);
    opener.current?.focus();
  }
  const marks = marksIn(view);
  return (
    <>
      <button
        ref={opener}
        type="button"
        class="button slim"
        aria-expanded={open}
        onClick={() => setOpen(!open)}
        onKeyDown={closeOnEscape}
      >
        <Flag aria-hidden="true" /> Mark channels
      </button>
      {open && (
        <section class="card live-marks" aria-label="Channel marks" onKeyDown={closeOnEscape}>
          <p class="muted small">{MARKS_EXPLAINED}</p>
          <Notice tone="bad">{sending.error}</Notice>
          <ul>
            {channelsOf(state).map(({ name, use }) => {
              const bad = view.badChannels.find((channel) => channel.name === name);
              return (
                <li key={name}>
                  <strong title={name}>{name}</strong>
                  <span class="badge" data-tone={bad && "warn"}>
                    {bad ? `Out: ${CAUSE_NAMES[bad.cause]}` : use}
                  </span>
                  <MarkButtons
                    channel={name}
                    mark={marks[name] ?? "auto"}
                    onMark={(mark) => send(name, mark)}
                  />
                </li>
              );
            })}
          </ul>
        </section>
      )}
    </>
  );
}

/** In the order of the traces, and then those that are only recorded. */
function channelsOf({ montage, decoded, blink_reference }: Api["RunState"]): { name: string; use: string }[] {
  const electrodes = montage.channels
    .filter(({ kind, name }) => kind !== "misc" || REFERENCE.test(name))
    .map(({ name }) => name);
  const present = new Set(montage.channels.map(({ name }) => name));
  return [...new Set([blink_reference ?? "", ...decoded, ...electrodes])]
    .filter((name) => present.has(name))
    .map((name) => ({
      name,
      use: decoded.includes(name) ? "Decoded" : name === blink_reference ? "Blink reference" : "Recorded",
    }));
}
