import type { JSX } from "preact";
import { Page } from "../ui/Page";

export function NotFound(): JSX.Element {
  return (
    <Page title="Not found">
      <div class="empty">
        <h1>There is no such page</h1>
        <a href="/">Go to the first page</a>
      </div>
    </Page>
  );
}
