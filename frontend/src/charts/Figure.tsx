import { ImageDown } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useRef } from "preact/hooks";
import { useAction } from "../api/hooks";
import { download } from "../api/job";
import { Notice } from "../ui/Notice";
import "./charts.css";
import { pictureOf } from "./picture";

interface Props {
  title: string;
  /** How to read it, or how it was computed. */
  caption?: ComponentChildren;
  /** Marked on the card and in the saved image. */
  simulated?: boolean;
  /** Shown beside the title, and left out of the image. */
  controls?: ComponentChildren;
  children: ComponentChildren;
}

/** A card that holds a chart and can save it as an image. */
export function Figure({ title, caption, simulated, controls, children }: Props): JSX.Element {
  const card = useRef<HTMLElement>(null);
  const saving = useAction();
  const save = async () => {
    const name = title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]+/gu, "-")
      .replace(/^-|-$/g, "");
    download(await pictureOf(card.current as HTMLElement), `${name}${simulated ? "-simulated" : ""}.png`);
  };
  return (
    <figure ref={card} class="card figure" aria-label={title}>
      <div class="row">
        <h2>{title}</h2>
        {simulated && (
          <span class="badge" data-tone="warn">
            Simulated
          </span>
        )}
        <div class="row pushed" data-unpictured>
          {controls}
          <button
            type="button"
            class="button quiet"
            aria-label={`Save ${title} as an image`}
            title="Save as an image"
            disabled={saving.busy}
            onClick={() => saving.run(save)}
          >
            <ImageDown />
          </button>
        </div>
      </div>
      <Notice tone="bad">{saving.error && `The image could not be made (${saving.error}).`}</Notice>
      <div class="figure-chart">{children}</div>
      {caption && <figcaption class="muted small">{caption}</figcaption>}
    </figure>
  );
}
