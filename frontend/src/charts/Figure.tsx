import { ImageDown } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useRef } from "preact/hooks";
import { download } from "../api/job";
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
  const save = async () => {
    const name = title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-");
    download(await pictureOf(card.current as HTMLElement), `${name}.png`);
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
            onClick={save}
          >
            <ImageDown />
          </button>
        </div>
      </div>
      <div class="figure-chart">{children}</div>
      {caption && <figcaption class="muted small">{caption}</figcaption>}
    </figure>
  );
}
