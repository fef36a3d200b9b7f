import type { JSX } from "preact";
import { answer, api } from "../../api/client";
import { useLoaded } from "../../api/hooks";
import { Notice } from "../../ui/Notice";
import { Page } from "../../ui/Page";
import { RunTable } from "../../ui/RunTable";

export function Subject({ id }: { id: string }): JSX.Element {
  const { data: subject, error } = useLoaded(
    () => answer(api.GET("/api/subjects/{subject_id}", { params: { path: { subject_id: Number(id) } } })),
    [id],
  );
  return (
    <Page title={subject?.code ?? "Subject"}>
      <Notice tone="bad">{error}</Notice>
      {subject && (
        <>
          <div class="row">
            <h1>{subject.code}</h1>
            <span class="badge">{subject.hand}-handed</span>
            <a class="button primary pushed" href={`/console?subject=${encodeURIComponent(subject.code)}`}>
              New run
            </a>
          </div>
          <section class="card">
            <h2>Runs</h2>
            <RunTable runs={subject.runs} />
          </section>
        </>
      )}
    </Page>
  );
}
