import type { JSX } from "preact";
import { Page } from "../ui/Page";
import { Unavailable } from "../ui/Unavailable";

export function NotFound(): JSX.Element {
  return (
    <Page title="Not found">
      <Unavailable why="There is no such page." href="/" to="the first page" />
    </Page>
  );
}
