import { CircleAlert, Info, TriangleAlert } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";

const ICONS = { plain: Info, warn: TriangleAlert, bad: CircleAlert };

interface Props {
  tone?: keyof typeof ICONS;
  children: ComponentChildren;
}

/** A sentence for the experimenter. With nothing to say it shows nothing. */
export function Notice({ tone = "plain", children }: Props): JSX.Element | null {
  const Icon = ICONS[tone];
  if (!children) return null;
  return (
    <p class="notice" data-tone={tone} role={tone === "bad" ? "alert" : "status"}>
      <Icon aria-hidden="true" />
      <span>{children}</span>
    </p>
  );
}
