import type { JSX } from "preact";

interface Props {
  why: string | null;
  href?: string;
  to?: string;
}

/** In place of a page that could not be loaded: why not, and a way on. With no reason it shows nothing. */
export function Unavailable({ why, href = "/subjects", to = "the subjects" }: Props): JSX.Element | null {
  if (!why) return null;
  return (
    <div class="card empty">
      <h1>Nothing to show</h1>
      <p role="alert">{why}</p>
      <a class="button" href={href}>
        Go to {to}
      </a>
    </div>
  );
}
